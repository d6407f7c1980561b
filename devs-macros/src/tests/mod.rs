//! Whatever a macro is given, it answers with an error or with Rust, and never panics.
//!
//! `DEVS_MUTANTS` sets the number of mutants of each sample, for a longer search.

mod mutate;
mod samples;

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use proc_macro2::{Ident, Span, TokenStream};

use crate::runtime::contains;

/// A macro, as a function of its arguments and its item. A call has no arguments.
type Expander = fn(TokenStream, TokenStream) -> TokenStream;

const COUPLED: Expander = |_, input| crate::coupled::expand(input);
const MULTI: Expander = |_, input| crate::multi::expand(input);

enum Answer {
    Refusal,
    Code,
}

fn answer(expand: Expander, arguments: &TokenStream, item: &TokenStream) -> Result<Answer, String> {
    let output = catch_unwind(AssertUnwindSafe(|| expand(arguments.clone(), item.clone())))
        .map_err(|_| "a panic")?;
    if contains(output.clone(), &Ident::new("compile_error", Span::call_site())) {
        return Ok(Answer::Refusal);
    }
    syn::parse2::<syn::File>(output).map(|_| Answer::Code).map_err(|error| error.to_string())
}

fn survives_mutation(expand: Expander, samples: &[(&str, &str)]) {
    let mutants = std::env::var("DEVS_MUTANTS").map_or(100, |count| count.parse().unwrap());
    let (mut refused, mut accepted, mut faults) = (0, 0, Vec::new());
    for (arguments, item) in samples {
        let valid: [TokenStream; 2] = [arguments.parse().unwrap(), item.parse().unwrap()];
        assert!(matches!(answer(expand, &valid[0], &valid[1]), Ok(Answer::Code)), "{item}");
        for seed in 0..mutants {
            let (mut rng, mut parts) = (Rng::with_seed(seed), valid.clone());
            for _ in 0..=seed % 3 / 2 {
                let part =
                    usize::from(rng.usize(..arguments.len() + item.len()) >= arguments.len());
                parts[part] = mutate::mutate(parts[part].clone(), &mut rng);
            }
            let [arguments, item] = &parts;
            match answer(expand, arguments, item) {
                Ok(Answer::Refusal) => refused += 1,
                Ok(Answer::Code) => accepted += 1,
                Err(fault) => faults.push(format!("seed {seed}, {fault}: ({arguments}) {item}")),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(refused > 0 && accepted > 0, "{refused} refused and {accepted} accepted");
}

#[test]
fn atomic_survives_mutation() {
    survives_mutation(crate::atomic::expand, samples::ATOMIC);
}

#[test]
fn interface_survives_mutation() {
    survives_mutation(crate::boundary::expand, samples::INTERFACE);
}

#[test]
fn component_survives_mutation() {
    survives_mutation(crate::component::expand, samples::COMPONENT);
}

#[test]
fn coupled_survives_mutation() {
    survives_mutation(COUPLED, samples::COUPLED);
}

#[test]
fn multicomponent_survives_mutation() {
    survives_mutation(MULTI, samples::MULTI);
}

/// Most are no types to the compiler, which reports them where they are written.
#[test]
fn odd_types_cause_no_panic() {
    let places: [(Expander, &str, &str); 5] = [
        (crate::atomic::expand, "inputs(a: X), outputs(b: X)", "struct A<T>(T);"),
        (crate::atomic::expand, "time = X", "struct A<T>(T);"),
        (crate::component::expand, "proposal = X, writes(a: X), inputs(b: X)", "struct A<T>(T);"),
        (
            COUPLED,
            "",
            "struct A<T> { a: X, b: T } inputs { x: X } couplings { self.x, a.y -> b.z; b.y -> a.z; }",
        ),
        (MULTI, "", "struct A<T> { a: X, b: T } influences { a.x = b; b.x = a[..]; }"),
    ];
    for ty in ["Self<T>", "dyn Self", "'a + B<T>", "dyn B<T> +", "for<'a> fn(&'a T)", "m!(T)"] {
        for (expand, arguments, item) in places {
            let fill = |text: &str| text.replace('X', ty).parse().unwrap();
            let (arguments, item) = (fill(arguments), fill(item));
            assert!(catch_unwind(AssertUnwindSafe(|| expand(arguments, item))).is_ok(), "{ty}");
        }
    }
}

#[test]
fn self_as_a_value_and_a_nameless_field_give_no_broken_code() {
    let of =
        |item: &str| answer(crate::atomic::expand, &TokenStream::new(), &item.parse().unwrap());
    let value = of("struct A<const N: usize>(#[domain(|x| Self(*x).is_valid())] u8);");
    assert!(matches!(value, Ok(Answer::Code)));
    assert!(matches!(of("struct A { #[domain(0..1)] _: u8 }"), Ok(Answer::Refusal)));
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_refused_past_it() {
    let types: &[_] = &[("Vec<", ">"), ("(", ",)"), ("&", "")];
    let expressions: &[_] = &[("(", ")"), ("{", "}"), ("-", ""), ("f(", ")")];
    let places: [(Expander, &str, &str, &[_]); 6] = [
        (crate::atomic::expand, "inputs(a: X)", "struct A;", types),
        (crate::atomic::expand, "", "struct A(#[domain(0..X)] i8);", expressions),
        (crate::boundary::expand, "outputs(a: X)", "struct A;", types),
        (crate::component::expand, "proposal = X", "struct A;", types),
        (COUPLED, "", "struct A { a: B, b: C } couplings { a.x -> b[0 + X].y; }", expressions),
        (MULTI, "", "struct A { a: B } influences { a.x = a[X]; }", expressions),
    ];
    let check = move || {
        for (expand, arguments, item, forms) in places {
            for (open, close) in forms {
                let refuses = |depth| {
                    let nested = format!("{}N{}", open.repeat(depth), close.repeat(depth));
                    let fill = |text: &str| text.replace('X', &nested).parse().unwrap();
                    expand(fill(arguments), fill(item)).to_string().contains("64 levels deep")
                };
                assert!(
                    !refuses(60) && refuses(65) && refuses(1000),
                    "{open} in {arguments} {item}"
                );
            }
        }
    };
    // The compiler's own stack is of this size.
    std::thread::Builder::new().stack_size(8 << 20).spawn(check).unwrap().join().unwrap();
}
