! The benchmark point in every channel, then the hard function at three scales.
!
!     gfortran $(pkg-config --variable=fortran_module waj) example.f90 \
!         $(pkg-config --libs waj) -o example && ./example
program example
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use waj
  implicit none

  ! E, px, py, pz of the photon, a beam, the jet, a beam, the lepton and the antilepton.
  real(c_double), parameter :: p(0:3, 6) = reshape([ &
    88.551333054503033d0, -22.100690287689979d0, 40.080353191685333d0, -75.805430956936632d0, &
    -500d0, 0d0, 0d0, -500d0, &
    328.32941922709857d0, -103.8496118834563d0, -301.93375538954012d0, 76.494921387165888d0, &
    -500d0, 0d0, 0d0, 500d0, &
    152.35810946743065d0, -105.88095966659219d0, -97.709638326975696d0, 49.548385226792812d0, &
    430.76113825096775d0, 231.83126183773847d0, 359.56304052483048d0, -50.237875657022068d0], [4, 6])
  real(c_double), parameter :: mu(3) = [45.6d0, 91.2d0, 182.4d0]
  real(c_double), parameter :: alpha_s(3) = [0.132d0, 0.118d0, 0.107d0]

  type(c_ptr) :: evaluator, results
  integer(c_int) :: channels(0:WAJ_CHANNELS - 1), k
  integer(c_size_t) :: i
  real(c_double) :: h0, nc, nf, born, nlo
  character(7) :: name

  call check(waj_evaluator_new(evaluator))
  call check(waj_set_loops(evaluator, 1))
  call check(waj_set_target_digits(evaluator, 10d0))

  channels = [(k, k = 0, WAJ_CHANNELS - 1)]
  call check(waj_evaluate(evaluator, 1_c_size_t, p, size(channels, kind=c_size_t), channels, results))

  print "(a)", "channel            h0       1.nc       1.nf"
  do i = 0, WAJ_CHANNELS - 1
    call check(waj_h0(results, i, h0))
    call check(waj_ratio(results, i, WAJ_ONE_LOOP_NC, 1d0, nc))
    call check(waj_ratio(results, i, WAJ_ONE_LOOP_NF, 1d0, nf))
    name = waj_channel_name(channels(i))
    print "(a, es14.6, 2f11.6)", name, h0, nc, nf
  end do

  ! The same results serve every scale and scheme.
  print "(a)", "     mu          born           nlo"
  do k = 1, size(mu)
    call check(waj_hard_function(results, 0_c_size_t, WAJ_BORN, WAJ_MSBAR, mu(k), alpha_s(k), born))
    call check(waj_hard_function(results, 0_c_size_t, WAJ_NLO, WAJ_MSBAR, mu(k), alpha_s(k), nlo))
    print "(f7.1, 2es14.6)", mu(k), born, nlo
  end do

  call waj_results_free(results)
  call waj_evaluator_free(evaluator)

contains

  ! Stops at any status but WAJ_OK, a flagged result included.
  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status == WAJ_OK) return
    write (error_unit, "(2a)") "waj: ", waj_last_error()
    error stop 1
  end subroutine

end program
