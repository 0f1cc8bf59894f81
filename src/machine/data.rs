//! Moves data between the heap and [`Datum`], and copies it. Sharing and cycles are kept; nothing recurses.

use alloc::{vec, vec::Vec};

use hashbrown::HashMap;

use super::link::Embedded;
use super::{Machine, Stop, Tag, Value};
use crate::datum::{Datum, Node, NodeId};

impl Machine {
    /// Builds a datum in the heap.
    pub fn value_of(&mut self, datum: &Datum) -> Result<Value, Stop> {
        self.value_with(datum, &Embedded::new())
    }

    pub(super) fn value_with(&mut self, datum: &Datum, embedded: &Embedded) -> Result<Value, Stop> {
        let mut made: Vec<Option<Value>> = vec![None; datum.nodes.len()];
        let mut unfilled = Vec::new();
        let mut make = |machine: &mut Machine, unfilled: &mut Vec<(NodeId, Value)>, id: NodeId| {
            if let Some(value) = made[id.0 as usize] {
                return Ok(value);
            }
            let value = machine.empty_object(&datum[id], embedded)?;
            made[id.0 as usize] = Some(value);
            unfilled.extend(matches!(datum[id], Node::Pair(..) | Node::Vector(_)).then_some((id, value)));
            Ok::<Value, Stop>(value)
        };
        let root = make(self, &mut unfilled, datum.root)?;
        while let Some((id, object)) = unfilled.pop() {
            if let Node::Pair(car, cdr) = datum[id] {
                let (cdr, car) = (make(self, &mut unfilled, cdr)?, make(self, &mut unfilled, car)?);
                self.memory.set_car(object, car);
                self.memory.set_cdr(object, cdr);
            } else if let Node::Vector(items) = &datum[id] {
                for (index, &item) in items.iter().enumerate() {
                    let item = make(self, &mut unfilled, item)?;
                    self.memory.set_field(object, index, item);
                }
            }
        }
        Ok(root)
    }

    /// The value of a node, without its children.
    fn empty_object(&mut self, node: &Node, embedded: &Embedded) -> Result<Value, Stop> {
        match node {
            Node::Nil => Ok(Value::NIL),
            &Node::Bool(truth) => Ok(Value::bool(truth)),
            &Node::Char(character) => Ok(Value::char(character)),
            &Node::Integer(integer) => Ok(Value::i32(integer)),
            Node::Number(number) => self.number_value(number),
            Node::Symbol(name) => Ok(embedded.get(name).copied().unwrap_or_else(|| self.intern(name))),
            Node::String(text) => self.memory.string(text),
            Node::Bytevector(bytes) => self.memory.bytevector(bytes),
            Node::Pair(..) => self.memory.cons(Value::VOID, Value::VOID),
            Node::Vector(items) => self.memory.make_vector(items.len(), Value::VOID),
        }
    }

    /// Takes a value out of the heap. `other` gives a node with no children for whatever has no spelling.
    pub fn datum_of<E>(
        &self,
        value: Value,
        mut other: impl FnMut(Value) -> Result<Node, E>,
    ) -> Result<Datum, E> {
        let mut datum = Datum { nodes: Vec::new(), root: NodeId(0) };
        // The value of each node, in the order of their ids.
        let mut values = vec![value];
        let mut ids: HashMap<_, _> = HashMap::from([(value, NodeId(0))]);
        while let Some(&value) = values.get(datum.nodes.len()) {
            let mut id_of = |child: Value| {
                let new = NodeId(values.len() as u32);
                let id = if child.is_object() { *ids.entry(child).or_insert(new) } else { new };
                values.extend((id == new).then_some(child));
                id
            };
            let memory = &self.memory;
            datum.nodes.push(match value {
                Value::NIL => Node::Nil,
                _ if let Some(truth) = value.as_bool() => Node::Bool(truth),
                _ if let Some(character) = value.as_char() => Node::Char(character),
                _ if let Some(number) = self.number(value) => number.into(),
                _ if let Some((car, cdr)) = memory.pair(value) => Node::Pair(id_of(car), id_of(cdr)),
                _ if value.is(Tag::Vector) => {
                    Node::Vector(memory.fields(value).iter().map(|&v| id_of(v)).collect())
                }
                _ if value.is(Tag::Symbol) => Node::Symbol(self.symbols.name(value).clone()),
                _ if value.is(Tag::String) => Node::String(memory.text(value).into()),
                _ if value.is(Tag::Bytevector) => Node::Bytevector(memory.bytes(value).into()),
                _ => other(value)?,
            });
        }
        Ok(datum)
    }

    /// Copies every pair, vector, string, bytevector, box and record that a value reaches through them.
    pub(super) fn deep_copy(&mut self, value: Value) -> Result<Value, Stop> {
        const COPIED: [Tag; 6] =
            [Tag::Pair, Tag::Vector, Tag::Box, Tag::Record, Tag::String, Tag::Bytevector];
        let mut copies = HashMap::new();
        let mut copy = |machine: &mut Machine, shallow: &mut Vec<Value>, original: Value| {
            if !COPIED.iter().any(|&tag| original.is(tag)) {
                return Ok(original);
            }
            if !copies.contains_key(&original) {
                shallow.push(machine.memory.duplicate(original)?);
                copies.insert(original, shallow[shallow.len() - 1]);
            }
            Ok::<Value, Stop>(copies[&original])
        };
        let mut shallow = Vec::new();
        let root = copy(self, &mut shallow, value)?;
        while let Some(object) = shallow.pop() {
            if let Some((car, cdr)) = self.memory.pair(object) {
                let (cdr, car) = (copy(self, &mut shallow, cdr)?, copy(self, &mut shallow, car)?);
                self.memory.set_car(object, car);
                self.memory.set_cdr(object, cdr);
            } else if !object.is(Tag::String) && !object.is(Tag::Bytevector) {
                for index in 0..self.memory.length(object) {
                    let field = copy(self, &mut shallow, self.memory.fields(object)[index])?;
                    self.memory.set_field(object, index, field);
                }
            }
        }
        Ok(root)
    }
}
