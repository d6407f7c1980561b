//! The FOM module that a mapping gives, and the mappings that give none.

use devs_hla::{Mapping, ObjectClass};
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;
use roxmltree::{Document, Node};

#[derive(Clone)]
struct Order {
    pallets: u32,
    notes: Vec<String>,
    light: Light,
}
devs_hla::record!(Order { pallets as "Quantity": u32, notes: Vec<String>, light: Light });

#[derive(Clone)]
enum Light {
    Red,
    Green,
}
devs_hla::enumerated!(Light { Red, Green });

#[atomic(inputs(order: Order, level: Polynomial<2>), outputs(order: Order, level: Polynomial<2>, ring: ()))]
struct Plant;
impl Atomic for Plant {}

fn tank() -> ObjectClass {
    ObjectClass::new("Tank").attribute::<Polynomial<2>>("level").attribute::<Vec<Order>>("queue")
}

fn plant() -> Mapping<Plant> {
    Mapping::new()
}

/// The texts within each element with this tag, joined by spaces.
fn entries(module: &Document<'_>, tag: &str) -> Vec<String> {
    let words = |entry: Node<'_, '_>| {
        let texts = entry.descendants().filter(Node::is_text).filter_map(|node| node.text());
        texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    };
    module.descendants().filter(|node| node.has_tag_name(tag)).map(words).collect()
}

#[test]
fn it_declares_every_class_and_type() {
    let mapping = plant()
        .send("Ring", 1.0, |out| &out.ring)
        .receive("Order", |input, order| input.order.push(order))
        .update(&tank(), "north", "level", 1.0, |out| &out.level);
    let text = mapping.fom_module().unwrap();
    let module = Document::parse(&text).unwrap();
    assert!(
        module
            .root_element()
            .has_tag_name(("http://standards.ieee.org/IEEE1516-2010", "objectModel"))
    );

    let delivery = "PublishSubscribe HLAreliable TimeStamp";
    let order = "Quantity DevsUnsigned32 notes DevsHLAunicodeStringList light Light";
    let expected = [format!("Order {delivery} {order}"), format!("Ring {delivery} value HLAbyte")];
    assert_eq!(entries(&module, "interactionClass")[1..], expected);
    let update = format!("Conditional On output NoTransfer {delivery}");
    let expected = [format!("level DevsPolynomial2 {update}"), format!("queue OrderList {update}")];
    assert_eq!(entries(&module, "attribute"), expected);
    assert!(entries(&module, "objectClass")[0].starts_with("HLAobjectRoot Tank "));

    assert!(entries(&module, "basicData")[0].starts_with("DevsUnsigned32BE 32 "));
    assert_eq!(
        entries(&module, "simpleData"),
        ["DevsFloat64 HLAfloat64BE", "DevsUnsigned32 DevsUnsigned32BE"]
    );
    assert_eq!(entries(&module, "enumeratedData"), ["Light HLAinteger32BE Red 0 Green 1"]);
    let arrays = [
        "DevsHLAunicodeStringList HLAunicodeString Dynamic HLAvariableArray",
        "DevsPolynomial2 DevsFloat64 2 HLAfixedArray",
        "OrderList Order Dynamic HLAvariableArray",
    ];
    assert_eq!(entries(&module, "arrayData"), arrays);
    assert_eq!(entries(&module, "fixedRecordData"), [format!("Order HLAfixedRecord {order}")]);
}

#[test]
fn a_sender_and_a_receiver_declare_a_class_alike() {
    let sender =
        plant()
            .send("Order", 1.0, |out| &out.order)
            .update(&tank(), "a", "level", 0.0, |out| &out.level);
    let receiver = plant()
        .reflect(&tank(), "level", |input, _, level| input.level.push(level))
        .receive("Order", |input, order| input.order.push(order));
    assert_eq!(sender.fom_module().unwrap(), receiver.fom_module().unwrap());
}

#[test]
fn a_wrong_mapping_says_what_is_wrong() {
    mod other {
        pub struct Order {
            pub price: f32,
        }
        devs_hla::record!(Order { price: f32 });
    }
    let ring = |class| plant().send(class, 1.0, |out| &out.ring);
    let level = |class: &ObjectClass, attribute| {
        plant().update(class, "a", attribute, 1.0, |out| &out.level)
    };
    let pond = ObjectClass::new("Pond").attribute::<Polynomial<2>>("level");
    let cases = [
        (ring("a<b>"), "\"a<b>\" is not a letter or `_` followed by"),
        (ring(""), "\"\" is not a letter"),
        (ring("HLAmine"), "HLA reserves the name `HLAmine`"),
        (
            ring("X").send("X", 1.0, |out| &out.level),
            "(value: HLAbyte), and with (value: DevsPolynomial2)",
        ),
        (plant().send("X", -1.0, |out| &out.ring), "the delay of `X` is -1, and must be finite"),
        (plant().send("X", f64::NAN, |out| &out.ring), "the delay of `X` is NaN"),
        (plant().zero_delay_depth(1025), "above the limit of 1024"),
        (
            level(&tank(), "levle"),
            "`Tank` has no attribute `levle`: it has (level: DevsPolynomial2, queue:",
        ),
        (
            level(&tank(), "queue"),
            "`Tank.queue` has the type OrderList, but its port carries DevsPolynomial2",
        ),
        (level(&tank().attribute::<u8>("level"), "level"), "it has `level` twice"),
        (
            level(&tank().attribute::<other::Order>("other"), "level"),
            "two different types are called `Order`",
        ),
        (
            level(&tank(), "level").update(&pond, "a", "level", 1.0, |out| &out.level),
            "both a `Tank` and a `Pond`",
        ),
    ];
    for (mapping, words) in cases {
        let error = mapping.fom_module().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
