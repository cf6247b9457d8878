! The interface of waj.h for Fortran 2003 and later. The header documents each function.
!
! Compile this file with your program, since every compiler has its own format of module.
! Momenta are an array p(0:3, 6) or p(0:3, 6, n_points). Indices of results count from 0, as in C.
module waj
  use, intrinsic :: iso_c_binding
  implicit none
  private :: from_c

  ! Statuses
  integer(c_int), parameter :: WAJ_OK = 0
  integer(c_int), parameter :: WAJ_FLAGGED = 1
  integer(c_int), parameter :: WAJ_BAD_ARGUMENT = 2
  integer(c_int), parameter :: WAJ_BAD_POINT = 3
  integer(c_int), parameter :: WAJ_NOT_COMPILED = 4
  integer(c_int), parameter :: WAJ_NOT_EVALUATED = 5
  integer(c_int), parameter :: WAJ_INTERNAL_ERROR = 6
  integer(c_int), parameter :: WAJ_OUT_OF_MEMORY = 7

  ! Channels
  integer(c_int), parameter :: WAJ_U_DBAR = 0
  integer(c_int), parameter :: WAJ_DBAR_U = 1
  integer(c_int), parameter :: WAJ_U_G = 2
  integer(c_int), parameter :: WAJ_G_U = 3
  integer(c_int), parameter :: WAJ_DBAR_G = 4
  integer(c_int), parameter :: WAJ_G_DBAR = 5
  integer(c_int), parameter :: WAJ_D_UBAR = 6
  integer(c_int), parameter :: WAJ_UBAR_D = 7
  integer(c_int), parameter :: WAJ_D_G = 8
  integer(c_int), parameter :: WAJ_G_D = 9
  integer(c_int), parameter :: WAJ_UBAR_G = 10
  integer(c_int), parameter :: WAJ_G_UBAR = 11
  integer(c_int), parameter :: WAJ_CHANNELS = 12

  ! Terms
  integer(c_int), parameter :: WAJ_TREE = 0
  integer(c_int), parameter :: WAJ_ONE_LOOP_NC = 1
  integer(c_int), parameter :: WAJ_ONE_LOOP_NF = 2
  integer(c_int), parameter :: WAJ_TWO_LOOP_NC2 = 3
  integer(c_int), parameter :: WAJ_TWO_LOOP_NC_NF = 4
  integer(c_int), parameter :: WAJ_TWO_LOOP_NF2 = 5
  integer(c_int), parameter :: WAJ_ONE_LOOP_INV_NC = 6
  integer(c_int), parameter :: WAJ_TWO_LOOP_NF_INV_NC = 7
  integer(c_int), parameter :: WAJ_TWO_LOOP_NC0 = 8
  integer(c_int), parameter :: WAJ_TWO_LOOP_INV_NC2 = 9
  integer(c_int), parameter :: WAJ_TWO_LOOP_Q = 10

  ! Colours
  integer(c_int), parameter :: WAJ_LEADING_COLOUR = 0
  integer(c_int), parameter :: WAJ_BEST_COLOUR = 1
  integer(c_int), parameter :: WAJ_FULL_COLOUR = 2

  ! Helicities
  integer(c_int), parameter :: WAJ_PLUS_PLUS = 0
  integer(c_int), parameter :: WAJ_PLUS_MINUS = 1
  integer(c_int), parameter :: WAJ_MINUS_PLUS = 2
  integer(c_int), parameter :: WAJ_MINUS_MINUS = 3

  ! Precisions
  integer(c_int), parameter :: WAJ_AUTO = 0
  integer(c_int), parameter :: WAJ_DOUBLE = 1
  integer(c_int), parameter :: WAJ_DOUBLE_DOUBLE = 2
  integer(c_int), parameter :: WAJ_QUAD_DOUBLE = 3

  ! Schemes
  integer(c_int), parameter :: WAJ_CATANI = 0
  integer(c_int), parameter :: WAJ_MSBAR = 1

  ! Orders of the hard function
  integer(c_int), parameter :: WAJ_BORN = 0
  integer(c_int), parameter :: WAJ_NLO = 1
  integer(c_int), parameter :: WAJ_NNLO = 2
  integer(c_int), parameter :: WAJ_ONE_LOOP_SQUARED = 3

  ! The most results of one evaluation
  integer(c_int), parameter :: WAJ_MAX_RESULTS = 4000000

  interface
    integer(c_int) function waj_highest_loop_order() bind(c)
      import
    end function

    integer(c_int) function waj_term_is_compiled(term) bind(c)
      import
      integer(c_int), value :: term
    end function

    integer(c_int) function waj_channel_partons(channel, partons) bind(c)
      import
      integer(c_int), value :: channel
      integer(c_int), intent(out) :: partons(3)
    end function

    integer(c_int) function waj_evaluator_new(evaluator) bind(c)
      import
      type(c_ptr), intent(out) :: evaluator
    end function

    subroutine waj_evaluator_free(evaluator) bind(c)
      import
      type(c_ptr), value :: evaluator
    end subroutine

    integer(c_int) function waj_set_loops(evaluator, loops) bind(c)
      import
      type(c_ptr), value :: evaluator
      integer(c_int), value :: loops
    end function

    integer(c_int) function waj_set_precision(evaluator, precision) bind(c)
      import
      type(c_ptr), value :: evaluator
      integer(c_int), value :: precision
    end function

    integer(c_int) function waj_set_target_digits(evaluator, digits) bind(c)
      import
      type(c_ptr), value :: evaluator
      real(c_double), value :: digits
    end function

    integer(c_int) function waj_set_w_boson(evaluator, mass, width) bind(c)
      import
      type(c_ptr), value :: evaluator
      real(c_double), value :: mass, width
    end function

    integer(c_int) function waj_set_colour(evaluator, colour) bind(c)
      import
      type(c_ptr), value :: evaluator
      integer(c_int), value :: colour
    end function

    integer(c_int) function waj_set_anomalous_couplings(evaluator, dkappa, lambda) bind(c)
      import
      type(c_ptr), value :: evaluator
      real(c_double), value :: dkappa, lambda
    end function

    integer(c_int) function waj_set_electroweak(evaluator, alpha, sin2_theta_w) bind(c)
      import
      type(c_ptr), value :: evaluator
      real(c_double), value :: alpha, sin2_theta_w
    end function

    integer(c_int) function waj_set_colours_and_flavours(evaluator, colours, flavours) bind(c)
      import
      type(c_ptr), value :: evaluator
      integer(c_int), value :: colours, flavours
    end function

    integer(c_int) function waj_check_point(momenta) bind(c)
      import
      real(c_double), intent(in) :: momenta(0:3, 6)
    end function

    integer(c_int) function waj_evaluate(evaluator, n_points, momenta, n_channels, channels, results) &
        bind(c)
      import
      type(c_ptr), value :: evaluator
      integer(c_size_t), value :: n_points
      real(c_double), intent(in) :: momenta(0:3, 6, *)
      integer(c_size_t), value :: n_channels
      integer(c_int), intent(in) :: channels(*)
      type(c_ptr), intent(out) :: results
    end function

    integer(c_int) function waj_evaluate_events(evaluator, n_points, momenta, channels, results) &
        bind(c)
      import
      type(c_ptr), value :: evaluator
      integer(c_size_t), value :: n_points
      real(c_double), intent(in) :: momenta(0:3, 6, *)
      integer(c_int), intent(in) :: channels(*)
      type(c_ptr), intent(out) :: results
    end function

    subroutine waj_results_free(results) bind(c)
      import
      type(c_ptr), value :: results
    end subroutine

    integer(c_int) function waj_h0(results, index, value) bind(c)
      import
      type(c_ptr), value :: results
      integer(c_size_t), value :: index
      real(c_double), intent(out) :: value
    end function

    integer(c_int) function waj_ratio(results, index, term, mu, value) bind(c)
      import
      type(c_ptr), value :: results
      integer(c_size_t), value :: index
      integer(c_int), value :: term
      real(c_double), value :: mu
      real(c_double), intent(out) :: value
    end function

    integer(c_int) function waj_amplitude(results, index, term, helicity, mu, value) bind(c)
      import
      type(c_ptr), value :: results
      integer(c_size_t), value :: index
      integer(c_int), value :: term, helicity
      real(c_double), value :: mu
      complex(c_double_complex), intent(out) :: value
    end function

    integer(c_int) function waj_hard_function(results, index, order, scheme, mu, alpha_s, value) &
        bind(c)
      import
      type(c_ptr), value :: results
      integer(c_size_t), value :: index
      integer(c_int), value :: order, scheme
      real(c_double), value :: mu, alpha_s
      real(c_double), intent(out) :: value
    end function

    integer(c_int) function waj_digits(results, index, value) bind(c)
      import
      type(c_ptr), value :: results
      integer(c_size_t), value :: index
      real(c_double), intent(out) :: value
    end function

    integer(c_int) function waj_precision_used(results, index, value) bind(c)
      import
      type(c_ptr), value :: results
      integer(c_size_t), value :: index
      integer(c_int), intent(out) :: value
    end function
  end interface

  ! The Binoth Les Houches Accord. Momenta are p(0:4, 6), or the same 30 numbers in a row.
  interface
    subroutine OLP_EvalSubProcess(label, momenta, mu, alpha_s, values) bind(c, name="OLP_EvalSubProcess")
      import
      integer(c_int), value :: label
      real(c_double), intent(in) :: momenta(0:4, 6)
      real(c_double), value :: mu
      real(c_double), intent(in) :: alpha_s
      real(c_double), intent(out) :: values(*)
    end subroutine

    subroutine OLP_EvalSubProcess2(label, momenta, mu, values, accuracy) bind(c, name="OLP_EvalSubProcess2")
      import
      integer(c_int), intent(in) :: label
      real(c_double), intent(in) :: momenta(0:4, 6), mu
      real(c_double), intent(out) :: values(*), accuracy
    end subroutine

    subroutine OLP_Polvec(p, q, eps) bind(c, name="OLP_Polvec")
      import
      real(c_double), intent(in) :: p(0:3), q(0:3)
      real(c_double), intent(out) :: eps(8)
    end subroutine
  end interface

contains

  ! These take Fortran strings. Trailing blanks are dropped, and a null at the end does no harm.
  subroutine OLP_Start(contract, status)
    character(*), intent(in) :: contract
    integer(c_int), intent(out) :: status
    interface
      subroutine c_start(text, status) bind(c, name="OLP_Start")
        import
        character(kind=c_char), intent(in) :: text(*)
        integer(c_int), intent(out) :: status
      end subroutine
    end interface
    call c_start(trim(contract) // c_null_char, status)
  end subroutine

  subroutine OLP_Option(assignment, status)
    character(*), intent(in) :: assignment
    integer(c_int), intent(out) :: status
    interface
      subroutine c_option(text, status) bind(c, name="OLP_Option")
        import
        character(kind=c_char), intent(in) :: text(*)
        integer(c_int), intent(out) :: status
      end subroutine
    end interface
    call c_option(trim(assignment) // c_null_char, status)
  end subroutine

  subroutine OLP_SetParameter(name, re, im, status)
    character(*), intent(in) :: name
    real(c_double), intent(in) :: re, im
    integer(c_int), intent(out) :: status
    interface
      subroutine c_set(name, re, im, status) bind(c, name="OLP_SetParameter")
        import
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(in) :: re, im
        integer(c_int), intent(out) :: status
      end subroutine
    end interface
    call c_set(trim(name) // c_null_char, re, im, status)
  end subroutine

  subroutine OLP_PrintParameter(file)
    character(*), intent(in) :: file
    interface
      subroutine c_print(file) bind(c, name="OLP_PrintParameter")
        import
        character(kind=c_char), intent(in) :: file(*)
      end subroutine
    end interface
    call c_print(trim(file) // c_null_char)
  end subroutine

  subroutine OLP_Info(name, version, message)
    character(*), intent(out) :: name, version, message
    character(255) :: texts(3)
    interface
      subroutine c_info(name, version, message) bind(c, name="OLP_Info")
        import
        character(kind=c_char), intent(out) :: name(15), version(15), message(255)
      end subroutine
    end interface
    call c_info(texts(1), texts(2), texts(3))
    name = texts(1)(:index(texts(1), c_null_char) - 1)
    version = texts(2)(:index(texts(2), c_null_char) - 1)
    message = texts(3)(:index(texts(3), c_null_char) - 1)
  end subroutine

  function waj_version() result(text)
    character(:), allocatable :: text
    interface
      type(c_ptr) function c_version() bind(c, name="waj_version")
        import
      end function
    end interface
    call from_c(c_version(), text)
  end function

  function waj_last_error() result(text)
    character(:), allocatable :: text
    interface
      type(c_ptr) function c_last_error() bind(c, name="waj_last_error")
        import
      end function
    end interface
    call from_c(c_last_error(), text)
  end function

  ! The name is empty if there is no such channel.
  function waj_channel_name(channel) result(text)
    integer(c_int), intent(in) :: channel
    character(:), allocatable :: text
    interface
      type(c_ptr) function c_channel_name(channel) bind(c, name="waj_channel_name")
        import
        integer(c_int), value :: channel
      end function
    end interface
    call from_c(c_channel_name(channel), text)
  end function

  subroutine from_c(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    interface
      integer(c_size_t) function c_length(text) bind(c, name="strlen")
        import
        type(c_ptr), value :: text
      end function
    end interface
    text = ""
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [c_length(address)])
    text = transfer(letters, repeat(" ", size(letters)))
  end subroutine

end module
