//! The programs whose compile time is measured.
//!
//! Each is one chain of atomic models. Every model adds its type's number, and `main` checks the sum.

const TYPES: usize = 100;

/// 100 atomic types, ten in each of ten `coupled!` types, under an eleventh.
pub fn coupled() -> String {
    let mut source = stages(TYPES);
    for group in 0..TYPES / 10 {
        let stages = (0..10).map(|at| (format!("stage{at}"), format!("Stage{}", 10 * group + at)));
        source += &chain(&format!("Group{group}"), stages);
    }
    source += &chain("Top", (0..TYPES / 10).map(|at| (format!("group{at}"), format!("Group{at}"))));
    source + &program("Top::default()", "group9.stage9", (0..TYPES).sum())
}

/// The same 100 types in a `Network`.
pub fn network() -> String {
    let mut source = stages(TYPES);
    source += "#[interface(inputs(inp: u64))]
        struct Line;
        fn line() -> Network<Line> {
            let mut net = Network::<Line>::new();
            let last = net.input(|p| p.inp);\n";
    for number in 0..TYPES {
        source += &format!(
            "let stage = net.add(\"stage{number}\", Stage{number}::default()).unwrap();
            net.couple(last, stage.input(|p| p.inp)).unwrap();\n"
        );
        if number + 1 < TYPES {
            source += "let last = stage.output(|p| p.out);\n";
        }
    }
    let last = format!("models::<Stage{}>().next().unwrap()", TYPES - 1);
    source + "net }\n" + &program("line()", &last, (0..TYPES).sum())
}

/// 200 atomics of so many types, five in each of 40 nested `coupled!` types.
pub fn deep(types: usize) -> String {
    let mut source = stages(types);
    for level in 0..40_usize {
        let inner = level.checked_sub(1).map(|inner| ("inner".into(), format!("Level{inner}")));
        let stages =
            (0..5).map(|at| (format!("stage{at}"), format!("Stage{}", (5 * level + at) % types)));
        source += &chain(&format!("Level{level}"), inner.into_iter().chain(stages));
    }
    source + &program("Level39::default()", "stage4", (0..200).map(|atomic| atomic % types).sum())
}

fn stages(types: usize) -> String {
    let mut source = String::from("use devs_runtime::prelude::*;\n");
    for number in 0..types {
        source += &format!(
            "#[atomic(inputs(inp: u64), outputs(out: u64))]
            #[derive(Clone, Default)]
            struct Stage{number} {{ busy: bool, value: u64 }}
            impl Atomic for Stage{number} {{
                fn time_advance(&self) -> f64 {{ if self.busy {{ 1.0 }} else {{ f64::INFINITY }} }}
                fn output(&self, _: &Context, out: &mut Self::Output) {{ out.out.push(self.value); }}
                fn internal(&mut self, _: &mut Context) {{ self.busy = false; }}
                fn external(&mut self, _: &mut Context, input: &Self::Input) {{
                    self.busy = true;
                    self.value = input.inp[0] + {number};
                }}
            }}\n"
        );
    }
    source
}

/// A `coupled!` type whose children, each a name and a type, feed each other in turn.
fn chain(name: &str, children: impl Iterator<Item = (String, String)>) -> String {
    let (mut fields, mut couplings) = (String::new(), String::from("self.inp"));
    for (child, kind) in children {
        fields += &format!("{child}: {kind}, ");
        couplings += &format!(" -> {child}.inp; {child}.out");
    }
    format!(
        "coupled! {{
            #[derive(Default)]
            struct {name} {{ {fields} }}
            inputs {{ inp: u64 }}
            outputs {{ out: u64 }}
            couplings {{ {couplings} -> self.out; }}
        }}\n"
    )
}

/// `last` leads from the model to its last stage.
fn program(model: &str, last: &str, sum: usize) -> String {
    format!(
        "fn main() {{
            let mut sim = Simulation::new({model}).unwrap();
            sim.inject(0.0, |input| input.inp.push(0)).unwrap();
            sim.run_until(f64::INFINITY).unwrap();
            assert_eq!(sim.model().{last}.value, {sum});
        }}\n"
    )
}
