//! Scheme data as bytes: the body of an expression file, and the data constants of an image.
//!
//! Both directions keep their own stack, so depth costs heap and not the host's stack.

use alloc::{format, vec, vec::Vec};

use super::bytes::{Reader, Result, Width, Writer};
use super::{FormatError, image, number};
use crate::datum::{Datum, Node, NodeId};

pub const OPEN_LIST: u8 = b'(';
pub const CLOSE_LIST: u8 = b')';
/// A symbol, or a boolean if the name is `#t` or `#f`.
const NAME: u8 = b'v';
const STRING: u8 = b's';
pub const DOT: u8 = b'.';
pub const OPEN_VECTOR: u8 = b'[';
pub const CLOSE_VECTOR: u8 = b']';
const SYMBOL: u8 = b'y';
const CHARACTER: u8 = b'c';
const BYTEVECTOR: u8 = b'b';
/// Gives the next expression the next label, counting from 0.
pub const LABEL: u8 = b'=';
pub const REFERENCE: u8 = b'#';

/// A list or a vector whose end is still to come.
enum Open {
    /// `end` is the empty list that ends it so far; one more item turns that node into a pair.
    List {
        last_pair: Option<NodeId>,
        end: NodeId,
    },
    /// After a list's dot: the pair that waits for its tail.
    Tail(NodeId),
    /// After a list's tail.
    Dotted,
    Vector(NodeId, Vec<NodeId>),
}

/// Reads one expression.
pub fn read(reader: &mut Reader) -> Result<Datum> {
    let mut datum = Datum { nodes: Vec::new(), root: NodeId(0) };
    let mut labels = Vec::new();
    // Each with the offset of its opening tag.
    let mut open: Vec<(usize, Open)> = Vec::new();
    loop {
        let start = reader.offset();
        match (reader.peek(), open.last_mut()) {
            (None, Some((opened, innermost))) => return Err(unclosed(start, *opened, innermost)),
            (Some(CLOSE_LIST), Some((_, Open::List { .. } | Open::Dotted))) => {
                reader.skip(&[CLOSE_LIST]);
                open.pop();
            }
            (Some(CLOSE_VECTOR), Some((_, Open::Vector(vector, items)))) => {
                reader.skip(&[CLOSE_VECTOR]);
                datum[*vector] = Node::Vector(core::mem::take(items).into());
                open.pop();
            }
            (Some(DOT), Some((_, list))) if let Open::List { last_pair: Some(pair), .. } = *list => {
                reader.skip(&[DOT]);
                *list = Open::Tail(pair);
            }
            (_, Some((_, Open::Dotted))) => {
                return Err(FormatError::new(start, "a list must end after the expression behind its dot"));
            }
            (_, parent) => {
                let (item, opened) = read_item(reader, &mut datum, &mut labels)?;
                if let Some((_, parent)) = parent {
                    parent.add(item, &mut datum);
                }
                open.extend(opened.map(|opened| (start, opened)));
            }
        }
        if open.is_empty() {
            return Ok(datum);
        }
    }
}

impl Open {
    fn add(&mut self, item: NodeId, datum: &mut Datum) {
        match self {
            Open::List { end: pair, .. } => {
                let (pair, end) = (*pair, datum.add(Node::Nil));
                datum[pair] = Node::Pair(item, end);
                *self = Open::List { last_pair: Some(pair), end };
            }
            Open::Tail(pair) => {
                if let Node::Pair(_, tail) = &mut datum[*pair] {
                    *tail = item;
                }
                *self = Open::Dotted;
            }
            Open::Vector(_, items) => items.push(item),
            Open::Dotted => unreachable!("only the end of the list may follow its tail"),
        }
    }
}

/// Reads an atom, a reference, or the start of a list or a vector. Its node exists at once, so that
/// what it contains can refer to it.
fn read_item(
    reader: &mut Reader,
    datum: &mut Datum,
    labels: &mut Vec<NodeId>,
) -> Result<(NodeId, Option<Open>)> {
    if reader.skip(&[REFERENCE]) {
        let (start, label) = (reader.offset(), reader.u32("a reference")?);
        let missing = || FormatError::new(start, format!("the datum label {label} is not defined yet"));
        return Ok((*labels.get(label as usize).ok_or_else(missing)?, None));
    }
    let is_labelled = reader.skip(&[LABEL]);
    let tag = reader.peek();
    let item = datum.add(read_node(reader)?);
    labels.extend(is_labelled.then_some(item));
    let opened = match tag {
        Some(OPEN_LIST) => Some(Open::List { last_pair: None, end: item }),
        Some(OPEN_VECTOR) => Some(Open::Vector(item, Vec::new())),
        _ => None,
    };
    Ok((item, opened))
}

pub fn read_node(reader: &mut Reader) -> Result<Node> {
    if let Some(number::BIG_INTEGER | number::RATIO | number::FLOAT | number::COMPLEX) = reader.peek() {
        return number::read(reader).map(Node::from);
    }
    Ok(match reader.byte("an expression")? {
        OPEN_LIST | OPEN_VECTOR => Node::Nil,
        NAME => match reader.text(Width::U16, "a name")? {
            "#t" => Node::Bool(true),
            "#f" => Node::Bool(false),
            name => Node::Symbol(name.into()),
        },
        number::I32 => Node::Integer(reader.i32("an integer")?),
        STRING => Node::String(reader.text(Width::U32, "a string")?.into()),
        SYMBOL => Node::Symbol(reader.text(Width::U32, "a name")?.into()),
        CHARACTER => Node::Char(reader.character()?),
        BYTEVECTOR => Node::Bytevector(reader.block(Width::U32, "a bytevector")?.into()),
        tag => return Err(misplaced(reader.offset() - 1, tag)),
    })
}

fn misplaced(offset: usize, tag: u8) -> FormatError {
    let message = match tag {
        image::TAG => "a code image is allowed only as the whole body".into(),
        CLOSE_LIST | CLOSE_VECTOR | DOT | LABEL | REFERENCE => {
            format!("the tag `{}` is out of place", char::from(tag))
        }
        _ if tag.is_ascii_graphic() => format!("unknown tag {tag:#04x} (`{}`)", char::from(tag)),
        _ => format!("unknown tag {tag:#04x}"),
    };
    FormatError::new(offset, message)
}

fn unclosed(end: usize, opened: usize, innermost: &Open) -> FormatError {
    let (noun, tag) = if matches!(innermost, Open::Vector(..)) { ("vector", ']') } else { ("list", ')') };
    FormatError::new(end, format!("the file ends inside the {noun} that opens at byte {opened}"))
        .with_help(format!("a `{tag}` is missing, or the file was cut short"))
}

/// Whether a node needs a label.
#[derive(Clone, Copy, PartialEq)]
enum Sharing {
    Unreached,
    Single,
    Shared,
    Labelled(u32),
}

/// Finds the objects that are reached twice. Atoms have no identity, so they are written out each time.
fn find_sharing(datum: &Datum) -> Vec<Sharing> {
    let mut sharing = vec![Sharing::Unreached; datum.nodes.len()];
    let mut pending = vec![datum.root];
    while let Some(id) = pending.pop() {
        let seen = &mut sharing[id.0 as usize];
        let is_first = *seen == Sharing::Unreached;
        match &datum[id] {
            &Node::Pair(head, tail) if is_first => pending.extend([tail, head]),
            Node::Vector(items) if is_first => pending.extend(items),
            Node::Pair(..) | Node::Vector(_) | Node::String(_) | Node::Bytevector(_) => {}
            _ => continue,
        }
        *seen = if is_first { Sharing::Single } else { Sharing::Shared };
    }
    sharing
}

/// What is still to be written.
enum Pending {
    Item(NodeId),
    /// What follows an item of a list.
    Rest(NodeId),
    Tag(u8),
}

/// Writes the one spelling of a datum.
pub fn write(writer: &mut Writer, datum: &Datum) {
    let mut sharing = find_sharing(datum);
    let mut labels = 0;
    let mut pending = vec![Pending::Item(datum.root)];
    while let Some(next) = pending.pop() {
        match next {
            Pending::Tag(tag) => writer.tag(tag),
            Pending::Rest(id) => match datum[id] {
                Node::Nil => writer.tag(CLOSE_LIST),
                Node::Pair(head, tail) if sharing[id.0 as usize] == Sharing::Single => {
                    pending.extend([Pending::Rest(tail), Pending::Item(head)]);
                }
                _ => pending.extend([Pending::Tag(CLOSE_LIST), Pending::Item(id), Pending::Tag(DOT)]),
            },
            Pending::Item(id) if let Sharing::Labelled(label) = sharing[id.0 as usize] => {
                writer.tag(REFERENCE);
                writer.raw(&label.to_be_bytes());
            }
            Pending::Item(id) => {
                if sharing[id.0 as usize] == Sharing::Shared {
                    writer.tag(LABEL);
                    sharing[id.0 as usize] = Sharing::Labelled(labels);
                    labels += 1;
                }
                write_node(writer, &datum[id], &mut pending);
            }
        }
    }
}

fn write_node(writer: &mut Writer, node: &Node, pending: &mut Vec<Pending>) {
    let mut block = |tag, width, bytes: &[u8]| {
        writer.tag(tag);
        writer.block(width, bytes);
    };
    match node {
        Node::Bool(truth) => block(NAME, Width::U16, if *truth { b"#t" } else { b"#f" }),
        Node::Symbol(name) if matches!(&**name, "#t" | "#f") || name.len() > u16::MAX.into() => {
            block(SYMBOL, Width::U32, name.as_bytes());
        }
        Node::Symbol(name) => block(NAME, Width::U16, name.as_bytes()),
        Node::String(text) => block(STRING, Width::U32, text.as_bytes()),
        Node::Bytevector(bytes) => block(BYTEVECTOR, Width::U32, bytes),
        Node::Integer(integer) => number::write_i32(writer, *integer),
        Node::Number(value) => number::write(writer, value),
        Node::Char(character) => {
            writer.tag(CHARACTER);
            writer.raw(&u32::from(*character).to_be_bytes());
        }
        Node::Nil => pending.extend([Pending::Tag(CLOSE_LIST), Pending::Tag(OPEN_LIST)]),
        &Node::Pair(head, tail) => {
            writer.tag(OPEN_LIST);
            pending.extend([Pending::Rest(tail), Pending::Item(head)]);
        }
        Node::Vector(items) => {
            writer.tag(OPEN_VECTOR);
            pending.push(Pending::Tag(CLOSE_VECTOR));
            pending.extend(items.iter().rev().map(|&item| Pending::Item(item)));
        }
    }
}
