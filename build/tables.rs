//! The tables that `src/engine/formulas.rs` describes and includes.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use waj_process::{CyclicOrder, Quantity, file::Probes};

use crate::Result;
use crate::sums::{Monomials, Products};
use crate::term::{COMPLEX, REAL, Term};

/// The functions of weight one in a cyclic order.
const LOGARITHMS: usize = 6;

fn literal(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// The `Symbol` for an input of a kernel.
fn symbol(name: &str) -> Option<TokenStream> {
    let words = Vec::from_iter(name.trim_end_matches(']').split(['[', ',']));
    let cycle = |rest: &[&str]| {
        let is_it = |cycle: &CyclicOrder| rest.is_empty() || rest == [cycle.to_string()];
        CyclicOrder::ALL.iter().position(is_it).map(literal)
    };
    let root = |root: &str, rest| {
        let (cycle, root) = (cycle(rest)?, format_ident!("{root}"));
        Some(quote!(Symbol::InverseRoot { cycle: #cycle, root: Root::#root }))
    };
    let index = |text: &str| text.parse().ok().filter(|&i| i > 0).map(literal);
    match words[..] {
        ["inverse", "tr5", ref rest @ ..] => root("Tr5", rest),
        ["inverse", "sqrtD3", ref rest @ ..] => root("Triangle", rest),
        ["inverse", "sqrtD3x", ref rest @ ..] => root("Crossed", rest),
        ["g", "4", i] => index(i).map(|i| quote!(Symbol::Finite { index: #i })),
        ["f", w @ ("1" | "2" | "3" | "4"), i, ref rest @ ..] => {
            let (cycle, weight, i) = (cycle(rest)?, index(w)?, index(i)?);
            Some(quote!(Symbol::Function { cycle: #cycle, weight: #weight, index: #i }))
        }
        _ => None,
    }
}

/// The same in a non-planar term.
fn non_planar_symbol(name: &str) -> Option<TokenStream> {
    let words = Vec::from_iter(name.trim_end_matches(']').split(['[', ',']));
    let place = |text: &str| text.parse::<usize>().ok()?.checked_sub(1);
    let own = match words[..] {
        ["inverse", "tr5"] => quote!(InverseRoot(1)),
        ["inverse", "root", root] => place(root)
            .map(|own| literal(own + 1))
            .map(|root| quote!(InverseRoot(#root)))?,
        ["g", index] => place(index)
            .map(literal)
            .map(|place| quote!(Function(#place)))?,
        ["f", weight @ ("1" | "2"), index, order] => {
            let place = literal(place(index)? + LOGARITHMS * place(weight)?);
            let legs = order
                .chars()
                .map(|leg| Some(literal(leg.to_digit(5)? as usize)));
            let legs = legs.collect::<Option<Vec<_>>>()?;
            quote!(Closed { order: [#(#legs),*], place: #place })
        }
        _ => return None,
    };
    Some(quote!(Symbol::NonPlanar(NonPlanar::#own)))
}

pub fn whole(kernel: usize) -> TokenStream {
    let kernel = literal(kernel);
    quote!(Kernels::Whole(#kernel))
}

pub fn coefficients(
    label: &str,
    kernel: usize,
    outputs: usize,
    products: &Products,
) -> TokenStream {
    let (doc, [kernel, outputs]) = (format!(" {label}"), [kernel, outputs].map(literal));
    let rows = products.iter().map(|row| {
        let [a, b] = [0, 1].map(|side| row.iter().map(move |pair| literal(pair[side])));
        quote!(&[#([#a, #b]),*])
    });
    quote!(Coefficients { #[doc = #doc] kernel: #kernel, outputs: #outputs, products: [#(#rows),*] })
}

/// `sums` is their kernel and their number.
pub fn in_parts(monomials: &Monomials, sums: [usize; 2], parts: Vec<TokenStream>) -> TokenStream {
    let (symbols, all) = (monomials.symbols(), &monomials.all);
    let mut table = vec![quote!(Monomial::One); all.len()];
    for (factors, &(number, _)) in all.iter().filter(|monomial| !monomial.0.is_empty()) {
        let (start, last) = factors.split_at(factors.len() - 1);
        let [a, b] = [start, last].map(|factors| all.get(factors).map(|known| literal(known.0)));
        table[number] = match (start, symbols.binary_search(&last[0]).map(literal)) {
            ([], Ok(symbol)) => quote!(Monomial::Symbol(#symbol)),
            ([], _) if last[0] == "Pi" => quote!(Monomial::Pi),
            ([], _) => quote!(Monomial::Zeta3),
            _ => quote!(Monomial::Product(#a, #b)),
        };
    }
    let [kernel, sums] = sums.map(literal);
    quote!(Kernels::InParts { monomials: &[#(#table),*], kernel: #kernel, sums: #sums, productions: &[#(#parts),*] })
}

/// The `Formula` of a term.
pub fn formula(
    quantity: Quantity,
    term: &Term,
    symbols: &[String],
    kernels: TokenStream,
) -> Result<TokenStream> {
    let probes = term.files.iter().map(|(file, _)| {
        let Probes { legs, square } = file.probes;
        let kind = format_ident!("{}", if square { "Square" } else { "Angle" });
        let legs = legs.map(|place| literal(place + 1));
        quote!(Probes { chirality: Chirality::#kind, legs: [#(#legs),*] })
    });
    let symbol = [symbol, non_planar_symbol][usize::from(quantity.term().is_non_planar())];
    let symbol = |name: &String| Ok(symbol(name).ok_or(format!("{quantity}: {name} is unknown"))?);
    let symbols = symbols.iter().map(symbol).collect::<Result<Vec<_>>>()?;
    let kind = format_ident!("{}", ["Remainder", "Bare"][usize::from(quantity.is_bare())]);
    let term = format_ident!("{}", format!("{:?}", quantity.term()));
    Ok(quote! {
        Formula { quantity: Quantity::#kind(Term::#term), productions: &[#(#probes),*], symbols: &[#(#symbols),*], kernels: #kernels }
    })
}

/// The formulas, a module for each kernel, and the functions that call one by its number.
pub fn file(formulas: Vec<TokenStream>, names: &[String]) -> TokenStream {
    let field = |name: &str| format_ident!("{}", name.replace(['[', ',', ']'], ""));
    let (real, complex) = (REAL.map(field), COMPLEX.map(field));
    let modules = Vec::from_iter(names.iter().map(|name| field(name)));
    let sources = names.iter().map(|name| format!("/{name}.rs"));
    let arms = |of_sums: bool, inputs: TokenStream| {
        let kernels =
            (0..names.len()).filter(|&number| names[number].starts_with("sums") == of_sums);
        let (modules, numbers): (Vec<_>, Vec<_>) =
            kernels.map(|n| (&modules[n], literal(n))).unzip();
        quote!(match kernel { #(#numbers => #modules::evaluate(#inputs, outputs, workspace),)* _ => unreachable!() })
    };
    let in_gauge = arms(false, quote!(real, complex));
    let sums = arms(true, quote!(monomials));
    quote! {
        pub static FORMULAS: &[Formula] = &[#(#formulas),*];
        pub struct Inputs<T> { #(pub #real: T,)* #(pub #complex: Complex<T>,)* }
        impl<T> Inputs<T> {
            #[inline(always)]
            pub fn in_turn(self) -> ([T; 6], [Complex<T>; 5]) { ([#(self.#real),*], [#(self.#complex),*]) }
        }
        #(mod #modules { include!(concat!(env!("OUT_DIR"), #sources)); })*
        pub fn in_gauge<T: Real>(
            kernel: usize, real: &[T], complex: &[Complex<T>], outputs: &mut [Complex<T>], workspace: &mut Vec<T>,
        ) { #in_gauge }
        #[cfg_attr(not(feature = "two-loop"), allow(unused_variables, reason = "only two loops have sums"))]
        pub fn sums<T: Real>(kernel: usize, monomials: &[T], outputs: &mut [T], workspace: &mut Vec<T>) { #sums }
    }
}
