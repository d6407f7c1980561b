//! Declares a PDEVS case with nested `coupled!` calls, for `tests/conformance/pdevs.rs`.

use crate::tree::{Coupled, End, Node};
use crate::vectors::{Case, Parameters, field_name};

pub fn generate(line: &str) -> Result<String, String> {
    let case = Case::parse(line)?;
    let mut types = Vec::new();
    let root = declare(&case.model, &mut types);
    let types = types.concat();
    Ok(format!(
        "{types}#[test] fn coupled() {{
    super::check::<{root}>(CASE, |x| [&mut x.i0, &mut x.i1], |y| [&y.o0, &y.o1]);
}}
#[test] fn network() {{ crate::networks::check_network(CASE); }}
#[test] fn mixtures() {{ crate::networks::check_mixtures(CASE); }}\n"
    ))
}

/// Adds the declarations of `model` and its descendants to `types`, and returns its name.
fn declare(model: &Coupled<Parameters>, types: &mut Vec<String>) -> String {
    let [mut fields, mut values, mut visits, mut couplings] = [const { String::new() }; 4];
    for (index, (name, child)) in model.children.iter().enumerate() {
        let field = field_name(name);
        let ty = match child {
            Node::Atomic(_) => "super::Hasher".into(),
            Node::Coupled(child) => declare(child, types),
        };
        fields += &format!("{field}: {ty}, ");
        values += &format!("{field}: super::child(_node, {index}), ");
        visits += &format!("super::Declared::results(&self.{field}, _results); ");
    }
    let end = |end: End, own: char, childs: char| match end.child {
        None => format!("self.{own}{}", end.port),
        Some(child) => format!("{}.{childs}{}", field_name(&model.children[child].0), end.port),
    };
    for &[from, to] in &model.links {
        couplings += &format!("        {} -> {};\n", end(from, 'i', 'o'), end(to, 'o', 'i'));
    }
    let name = format!("Level{}", types.len());
    types.push(format!(
        "devs_runtime::coupled! {{
    struct {name} {{ {fields}}}
    inputs {{ i0: u32, i1: u32 }}
    outputs {{ o0: u32, o1: u32 }}
    couplings {{\n{couplings}    }}
}}
impl super::Declared for {name} {{
    fn new(_node: &super::Description) -> Self {{ Self {{ {values}}} }}
    fn results(&self, _results: &mut Vec<[u32; 4]>) {{ {visits}}}
}}\n"
    ));
    name
}
