//! Parsing XML within limits.

use roxmltree::{Document, Node};

use crate::formats::FormatError;
use crate::formats::limits::XML_DEPTH;
use crate::formats::text::Text;

/// The parser compares each attribute of a tag with all the others.
const LONGEST_TAG: usize = 4_096;

/// A parsed file that can say on which line a node stands.
pub(super) struct Xml<'a> {
    text: &'a Text,
    /// The blank space before the declaration, which XML forbids and editors leave.
    skipped: usize,
    document: Document<'a>,
}

impl<'a> Xml<'a> {
    pub(super) fn parse(text: &'a Text) -> Result<Self, FormatError> {
        check_limits(text)?;
        let content = text.content.trim_start();
        let skipped = text.content.len() - content.len();
        let document = Document::parse(content).map_err(|error| {
            let line = match error {
                roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                    content.lines().count()
                }
                _ => error.pos().row as usize,
            };
            let blank_lines = text.content[..skipped].matches('\n').count();
            text.error(blank_lines + line, format!("this is not valid XML: {error}"))
        })?;
        Ok(Self { text, skipped, document })
    }

    pub(super) fn root(&self) -> Node<'_, 'a> {
        self.document.root_element()
    }

    pub(super) fn error(&self, node: Node<'_, '_>, cause: impl std::fmt::Display) -> FormatError {
        self.text.error_at(self.skipped + node.range().start, cause)
    }

    /// The trimmed text of an element that should hold nothing else.
    pub(super) fn value(&self, element: Node<'_, '_>) -> Result<String, FormatError> {
        let tag = element.tag_name().name();
        if element.children().any(|child| child.is_element())
            || element.attribute("value").is_some()
        {
            return Err(self.error(
                element,
                format!("<{tag}> must hold its value as plain text, as in <{tag}>1</{tag}>"),
            ));
        }
        let text: String =
            element.children().filter(Node::is_text).filter_map(|child| child.text()).collect();
        Ok(text.trim().to_owned())
    }
}

/// Refuses what would exhaust the parser, which recurses, before it starts.
fn check_limits(text: &Text) -> Result<(), FormatError> {
    let mut rest = text.content.as_str();
    let mut depth = 0usize;
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let refuse = |cause: String| Err(text.error_at(text.content.len() - rest.len(), cause));
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        let end = if let Some((open, close)) =
            skipped.iter().find(|(open, _)| rest.starts_with(open))
        {
            rest[open.len()..].find(close).map(|end| open.len() + end)
        } else if rest.starts_with("<!") {
            return refuse("a DOCTYPE and its entities are not allowed; remove them".to_owned());
        } else {
            let end = tag_end(rest);
            let tag = &rest[..end.unwrap_or(rest.len())];
            if tag.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !tag.ends_with('/') {
                depth += 1;
            }
            if depth > XML_DEPTH {
                return refuse(format!("elements are nested deeper than the limit of {XML_DEPTH}"));
            }
            if tag.len() > LONGEST_TAG {
                return refuse(format!(
                    "this tag does not end within the limit of {LONGEST_TAG} bytes"
                ));
            }
            end
        };
        // What is never closed is for the parser to report.
        let Some(end) = end else { break };
        rest = &rest[end..];
    }
    Ok(())
}

/// The offset of the first `>` outside quotes.
fn tag_end(tag: &str) -> Option<usize> {
    let mut quote = None;
    tag.bytes().position(|byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        byte == b'>' && quote.is_none()
    })
}
