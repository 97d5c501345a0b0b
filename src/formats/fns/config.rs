//! Reading and writing `config.xml`.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use roxmltree::Node;

use super::element::{Element, Scope, Settings};
use super::xml::Xml;
use crate::formats::error::quoted;
use crate::formats::table::number;
use crate::formats::text::Text;
use crate::formats::{FormatError, Warning, spelling};

/// More different unknown elements than this are not a few slips.
const MOST_UNKNOWN: usize = 200;

/// The settings of all modules, and those that single ones override.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Config {
    /// With the defaults filled in.
    pub(super) global: Settings,
    pub(super) nodes: BTreeMap<usize, Settings>,
}

impl Config {
    pub(super) fn parse(
        text: &Text,
        modules: usize,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, FormatError> {
        let xml = Xml::parse(text)?;
        let root = xml.root();
        if !is(root, "fns_config") {
            let cause = format!(
                "the root element is <{}>, but must be <fns_config>",
                root.tag_name().name()
            );
            return Err(xml.error(root, cause));
        }
        let mut reader = Reader { xml: &xml, warnings, unknown: HashSet::new() };
        let mut config = Self { global: Settings::new(), nodes: BTreeMap::new() };
        reader.read(root, &Place::ROOT, &mut config.global)?;
        for node in root.children().filter(|child| is(*child, "node")) {
            match reader.node_id(node)? {
                Some(id) if id < modules => {
                    reader.read(node, &Place::NODE, config.nodes.entry(id).or_default())?
                }
                Some(id) => reader.warn(
                    node,
                    format!(
                        "<node> {id} is ignored: the ids of the modules go from 0 to {}",
                        modules - 1
                    ),
                ),
                None => {}
            }
        }
        for &element in Element::ALL {
            if let Some(default) = element.default() {
                config.global.entry(element).or_insert(default);
            }
        }
        config.nodes.retain(|_, settings| !settings.is_empty());
        Ok(config)
    }

    /// The value that holds for a module.
    pub(super) fn get(&self, module: usize, element: Element) -> Option<f64> {
        let own = self.nodes.get(&module).and_then(|settings| settings.get(&element));
        own.or(self.global.get(&element)).copied()
    }

    /// Sets a value for every module, those with their own included.
    pub(super) fn set(&mut self, element: Element, value: f64) {
        self.global.insert(element, value);
        self.nodes.retain(|_, settings| {
            settings.remove(&element);
            !settings.is_empty()
        });
    }
}

/// The file's text.
impl fmt::Display for Config {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<fns_config>")?;
        Place::ROOT.write(out, &self.global, 2)?;
        for (id, settings) in &self.nodes {
            writeln!(out, "  <node>\n    <id>{id}</id>")?;
            Place::NODE.write(out, settings, 4)?;
            writeln!(out, "  </node>")?;
        }
        writeln!(out, "</fns_config>")
    }
}

/// What may stand inside an element.
struct Place {
    scopes: &'static [Scope],
    in_node: bool,
    manager: Option<&'static str>,
    /// A child that the caller reads.
    other: Option<&'static str>,
}

impl Place {
    const ROOT: Self = Self {
        scopes: &[Scope::Run, Scope::Module],
        in_node: false,
        manager: Some("global_neuron_manager"),
        other: Some("node"),
    };
    const NODE: Self = Self {
        scopes: &[Scope::Module],
        in_node: true,
        manager: Some("neuron_manager"),
        other: Some("id"),
    };
    const MANAGER: Self =
        Self { scopes: &[Scope::Neuron], in_node: false, manager: None, other: None };

    fn elements(&self) -> impl Iterator<Item = Element> {
        Element::ALL.iter().copied().filter(|element| self.scopes.contains(&element.scope()))
    }

    fn tags(&self) -> impl Iterator<Item = (String, Element)> {
        self.elements()
            .flat_map(|element| element.tags(self.in_node).map(move |tag| (tag, element)))
    }

    fn write(
        &self,
        out: &mut fmt::Formatter<'_>,
        settings: &Settings,
        indent: usize,
    ) -> fmt::Result {
        for element in self.elements() {
            if let (Some(&value), Some(tag)) =
                (settings.get(&element), element.tags(self.in_node).next())
            {
                writeln!(out, "{:indent$}<{tag}>{}</{tag}>", "", element.format(value))?;
            }
        }
        if let Some(manager) =
            self.manager.filter(|_| settings.keys().any(|element| element.scope() == Scope::Neuron))
        {
            writeln!(out, "{:indent$}<{manager}>", "")?;
            Self::MANAGER.write(out, settings, indent + 2)?;
            writeln!(out, "{:indent$}</{manager}>", "")?;
        }
        Ok(())
    }
}

struct Reader<'a> {
    xml: &'a Xml<'a>,
    warnings: &'a mut Vec<Warning>,
    /// Each is reported once, however many nodes repeat it.
    unknown: HashSet<String>,
}

impl Reader<'_> {
    fn read(
        &mut self,
        parent: Node<'_, '_>,
        place: &Place,
        settings: &mut Settings,
    ) -> Result<(), FormatError> {
        let tags: Vec<_> = place.tags().collect();
        for child in parent.children().filter(Node::is_element) {
            if let Some((tag, element)) = tags.iter().find(|(tag, _)| is(child, tag)) {
                self.read_value(child, tag, *element, settings)?;
            } else if place.manager.is_some_and(|manager| is(child, manager)) {
                self.read(child, &Place::MANAGER, settings)?;
            } else if !place.other.is_some_and(|other| is(child, other)) {
                self.report_unknown(child, place)?;
            }
        }
        Ok(())
    }

    fn read_value(
        &mut self,
        node: Node<'_, '_>,
        tag: &str,
        element: Element,
        settings: &mut Settings,
    ) -> Result<(), FormatError> {
        let text = self.xml.value(node)?;
        if text.is_empty() && element.is_integer_in_fns() {
            let meaning = if element == Element::InputType { ", which is Poisson" } else { "" };
            let cause = format!(
                "the empty <{tag}> is not set here, so the global value or the default holds, but FNS reads it as 0{meaning}; write the value that is meant"
            );
            self.warn(node, cause);
        }
        if text.is_empty() || element == Element::BufferSize {
            return Ok(());
        }
        let value = element.parse(tag, &text).map_err(|cause| self.xml.error(node, cause))?;
        if element.is_integer_in_fns() && text.parse::<i64>().is_err() {
            let cause = format!(
                "<{tag}> is {} and is obeyed here, but FNS drops all but plain integers in this element, and takes the global value or its default",
                quoted(&text)
            );
            self.warn(node, cause);
        }
        match settings.insert(element, value) {
            Some(earlier) if earlier != value => {
                let [earlier, value] = [earlier, value].map(|value| element.format(value));
                Err(self
                    .xml
                    .error(node, format!("<{tag}> is set twice, to {earlier} and to {value}")))
            }
            _ => Ok(()),
        }
    }

    /// `None` for a node that is left blank, as in a template.
    fn node_id(&self, node: Node<'_, '_>) -> Result<Option<usize>, FormatError> {
        let mut ids = node.children().filter(|child| is(*child, "id"));
        let (id, text) = match (ids.next(), ids.next()) {
            (_, Some(second)) => {
                return Err(self
                    .xml
                    .error(second, "a <node> has one <id>, and this is its second"));
            }
            (Some(id), None) => (id, self.xml.value(id)?),
            (None, None) => (node, String::new()),
        };
        if text.is_empty() {
            let mut texts =
                node.descendants().filter(Node::is_text).filter_map(|child| child.text());
            return match texts.all(|text| text.trim().is_empty()) {
                true => Ok(None),
                false => Err(self.xml.error(node, "this <node> needs an <id>, counted from 0")),
            };
        }
        let parsed = number::finite(&text).and_then(number::whole);
        parsed
            .map(|id| Some(id as usize))
            .map_err(|cause| self.xml.error(id, format!("in <id>, {cause}")))
    }

    fn report_unknown(&mut self, node: Node<'_, '_>, place: &Place) -> Result<(), FormatError> {
        let name = node.tag_name().name();
        if !self.unknown.insert(name.to_owned()) {
            return Ok(());
        }
        if self.unknown.len() > MOST_UNKNOWN {
            return Err(self
                .xml
                .error(node, format!("more than {MOST_UNKNOWN} different elements are unknown")));
        }
        let advice =
            match place.manager.filter(|_| Place::MANAGER.tags().any(|(tag, _)| is(node, &tag))) {
                Some(manager) => format!("it belongs inside <{manager}>"),
                None => {
                    let containers =
                        [place.manager, place.other].into_iter().flatten().map(String::from);
                    let nearest =
                        spelling::nearest(name, place.tags().map(|(tag, _)| tag).chain(containers));
                    format!("did you mean <{}>?", nearest.unwrap_or_default())
                }
            };
        self.warn(node, format!("the unknown element <{name}> is ignored; {advice}"));
        Ok(())
    }

    fn warn(&mut self, node: Node<'_, '_>, cause: String) {
        self.warnings.push(Warning::about(self.xml.error(node, cause)));
    }
}

fn is(node: Node<'_, '_>, tag: &str) -> bool {
    node.is_element() && node.tag_name().name().eq_ignore_ascii_case(tag)
}
