//! A FOM module in the XML format of IEEE 1516.2-2010.
//!
//! An RTI merges two declarations of a class only if they are the same. So nothing in a class says
//! whether this federate publishes it or subscribes to it.

use std::collections::BTreeMap;

use super::{Members, Types};
use crate::data::Form;

const SWITCHES: [&str; 10] = [
    "autoProvide",
    "conveyRegionDesignatorSets",
    "conveyProducingFederate",
    "attributeScopeAdvisory",
    "attributeRelevanceAdvisory",
    "objectClassRelevanceAdvisory",
    "interactionRelevanceAdvisory",
    "serviceReporting",
    "exceptionReporting",
    "delaySubscriptionEvaluation",
];
const SHARING: (&str, &str) = ("sharing", "PublishSubscribe");
const DELIVERY: [(&str, &str); 2] = [("transportation", "HLAreliable"), ("order", "TimeStamp")];

pub(super) fn module(
    objects: &BTreeMap<String, Members>,
    interactions: &BTreeMap<String, Members>,
    types: &Types<'_>,
) -> String {
    let mut xml = Xml { text: String::new(), depth: 0 };
    xml.line(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    xml.line(r#"<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">"#);
    xml.depth = 1;
    xml.leaves_in("modelIdentification", &[("name", "Ports of a DEVS model"), ("type", "FOM")]);
    xml.classes(["objects", "objectClass", "HLAobjectRoot"], objects, |xml, attributes| {
        for (name, data_type) in attributes {
            xml.element("attribute", |xml| {
                xml.leaves(&[("name", name), ("dataType", &data_type.name)]);
                xml.leaves(&[("updateType", "Conditional"), ("updateCondition", "On output")]);
                xml.leaves(&[("ownership", "NoTransfer"), SHARING]);
                xml.leaves(&DELIVERY);
            });
        }
    });
    let tags = ["interactions", "interactionClass", "HLAinteractionRoot"];
    xml.classes(tags, interactions, |xml, parameters| {
        xml.leaves(&DELIVERY);
        xml.members("parameter", parameters);
    });
    xml.element("switches", |xml| {
        for switch in SWITCHES {
            xml.line(&format!(r#"<{switch} isEnabled="false"/>"#));
        }
        xml.line(r#"<automaticResignAction resignAction="CancelThenDeleteThenDivest"/>"#);
    });
    xml.element("dataTypes", |xml| xml.data_types(types));
    xml.text + "</objectModel>\n"
}

/// The name of the representation of unsigned integers.
fn unsigned(bits: u32) -> String {
    format!("DevsUnsigned{bits}BE")
}

struct Xml {
    text: String,
    depth: usize,
}

impl Xml {
    fn line(&mut self, line: &str) {
        self.text.extend([&"  ".repeat(self.depth), line, "\n"]);
    }

    fn element(&mut self, tag: &str, content: impl FnOnce(&mut Self)) {
        self.line(&format!("<{tag}>"));
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.line(&format!("</{tag}>"));
    }

    fn leaves(&mut self, leaves: &[(&str, &str)]) {
        for (tag, text) in leaves {
            self.line(&format!("<{tag}>{text}</{tag}>"));
        }
    }

    fn leaves_in(&mut self, tag: &str, leaves: &[(&str, &str)]) {
        self.element(tag, |xml| xml.leaves(leaves));
    }

    fn members(&mut self, tag: &str, members: &Members) {
        for (name, data_type) in members {
            self.leaves_in(tag, &[("name", name), ("dataType", &data_type.name)]);
        }
    }

    fn classes(
        &mut self,
        [table, tag, root]: [&str; 3],
        classes: &BTreeMap<String, Members>,
        content: impl Fn(&mut Self, &Members),
    ) {
        let below_root = |xml: &mut Self| {
            xml.leaves(&[("name", root)]);
            for (name, members) in classes {
                xml.element(tag, |xml| {
                    xml.leaves(&[("name", name), SHARING]);
                    content(xml, members);
                });
            }
        };
        self.element(table, |xml| xml.element(tag, below_root));
    }

    fn table(&mut self, tag: &str, types: &Types<'_>, entry: impl Fn(&mut Self, &str, &Form)) {
        self.element(tag, |xml| types.iter().for_each(|(name, form)| entry(xml, name, form)));
    }

    fn data_types(&mut self, types: &Types<'_>) {
        self.table("basicDataRepresentations", types, |xml, _, form| {
            let Form::Unsigned { bits } = form else { return };
            xml.element("basicData", |xml| {
                xml.leaves(&[("name", &unsigned(*bits)), ("size", &bits.to_string())]);
                xml.leaves(&[("interpretation", &format!("Integer from 0 to 2^{bits} - 1"))]);
                xml.leaves(&[("endian", "Big"), ("encoding", "Binary, without a sign")]);
            });
        });
        self.table("simpleDataTypes", types, |xml, name, form| {
            let representation = match form {
                Form::Simple { representation } => representation,
                Form::Unsigned { bits } => &unsigned(*bits),
                _ => return,
            };
            xml.leaves_in("simpleData", &[("name", name), ("representation", representation)]);
        });
        self.table("enumeratedDataTypes", types, |xml, name, form| {
            let Form::Enumerated { names } = form else { return };
            xml.element("enumeratedData", |xml| {
                xml.leaves(&[("name", name), ("representation", "HLAinteger32BE")]);
                for (value, name) in names.iter().enumerate() {
                    xml.leaves_in("enumerator", &[("name", name), ("value", &value.to_string())]);
                }
            });
        });
        self.table("arrayDataTypes", types, |xml, name, form| {
            let Form::Array { element, length } = form else { return };
            let (cardinality, encoding) = match length {
                Some(length) => (length.to_string(), "HLAfixedArray"),
                None => ("Dynamic".into(), "HLAvariableArray"),
            };
            xml.element("arrayData", |xml| {
                xml.leaves(&[("name", name), ("dataType", &element.name)]);
                xml.leaves(&[("cardinality", &cardinality), ("encoding", encoding)]);
            });
        });
        self.table("fixedRecordDataTypes", types, |xml, name, form| {
            let Form::Record { fields } = form else { return };
            xml.element("fixedRecordData", |xml| {
                xml.leaves(&[("name", name), ("encoding", "HLAfixedRecord")]);
                xml.members("field", fields);
            });
        });
        self.line("<variantRecordDataTypes/>");
    }
}
