//! Tokens to data. What is still open waits on a stack of frames, not on the host's stack.

use alloc::{format, vec::Vec};

use hashbrown::HashMap;

use super::lexer::{Abbreviation, Bracket, Lexer, Position, Token};
use super::{Forms, Purpose, ReadError, Source};
use crate::datum::{Datum, Node, NodeId};
use crate::diagnostic::Place;

/// About what a node or a frame takes, with its share of the stacks and of their spare room.
const BYTES_PER_NODE: usize = 48;
/// What the allocator takes for the contents of a node, beside their size.
const BYTES_PER_ALLOCATION: usize = 32;
/// Closing a list adds a pair for each element, and those must have ids too.
const MOST_NODES: usize = (u32::MAX / 4) as usize;

/// Something that has started and waits for data.
struct Frame {
    start: Position,
    kind: FrameKind,
}

#[derive(Clone, Copy)]
enum FrameKind {
    /// Its elements so far are `items[first..]`.
    Sequence {
        bracket: Bracket,
        first: usize,
        tail: Tail,
    },
    Abbreviation(Abbreviation),
    DatumComment,
    /// `stand_in` is what references give until the labelled datum is complete.
    Label {
        number: u32,
        stand_in: NodeId,
    },
}

/// How far a list is past its dot.
#[derive(Clone, Copy)]
enum Tail {
    NoDot,
    Expected,
    Read(NodeId),
}

pub struct Parser<'a, S> {
    lexer: Lexer<'a, S>,
    nodes: Vec<Node>,
    places: Vec<Place>,
    /// The bytes that it may take, less those of the contents of its nodes.
    memory: usize,
    frames: Vec<Frame>,
    items: Vec<NodeId>,
    labels: HashMap<u32, NodeId>,
    /// The datum that each stand-in turned out to be.
    labelled: HashMap<NodeId, NodeId>,
    /// The first line on which a bracket opens in column 1 inside another. A `)` is often missing there.
    suspect_line: Option<u32>,
}

impl<'a, S: Source> Parser<'a, S> {
    pub fn new(source: &'a mut S, purpose: Purpose, fold_case: bool) -> Self {
        Parser {
            lexer: Lexer::new(source, purpose, fold_case),
            nodes: Vec::new(),
            places: Vec::new(),
            memory: usize::MAX,
            frames: Vec::new(),
            items: Vec::new(),
            labels: HashMap::new(),
            labelled: HashMap::new(),
            suspect_line: None,
        }
    }

    pub fn with_memory(self, bytes: usize) -> Self {
        Parser { memory: bytes, ..self }
    }

    pub fn folds_case(&self) -> bool {
        self.lexer.fold_case
    }

    pub fn all_forms(mut self) -> Result<Forms, ReadError> {
        while let Some(form) = self.next_datum()? {
            self.items.push(form);
        }
        let end = self.add(Node::Nil, self.lexer.place());
        let root = self.list(0, end);
        Ok(self.finish(root))
    }

    pub fn expect_datum(mut self) -> Result<Datum, ReadError> {
        match self.next_datum()? {
            Some(root) => Ok(self.finish(root).datum),
            None => Err(ReadError::incomplete(self.lexer.place(), "expected a datum")),
        }
    }

    /// Hands over all that was read, with each stand-in replaced by its datum.
    pub fn finish(mut self, root: NodeId) -> Forms {
        if !self.labelled.is_empty() {
            let resolve = |id: &mut NodeId| *id = self.labelled.get(id).copied().unwrap_or(*id);
            for node in &mut self.nodes {
                match node {
                    Node::Pair(car, cdr) => [car, cdr].into_iter().for_each(resolve),
                    Node::Vector(elements) => elements.iter_mut().for_each(resolve),
                    _ => {}
                }
            }
        }
        Forms { datum: Datum { nodes: self.nodes, root }, places: self.places }
    }

    /// Reads one outermost datum; `None` at the end of the input.
    pub fn next_datum(&mut self) -> Result<Option<NodeId>, ReadError> {
        if !self.labels.is_empty() {
            self.labels = HashMap::new();
        }
        self.suspect_line = None;
        loop {
            let count = self.nodes.len() + self.frames.len() + self.items.len() + self.labelled.len();
            let room =
                self.memory.checked_sub(count.saturating_mul(BYTES_PER_NODE)).filter(|_| count <= MOST_NODES);
            let room = room.ok_or_else(|| ReadError::out_of_memory(self.lexer.place()))?;
            let token = self.lexer.next_token(room)?;
            let complete = match token {
                Token::Atom(node) => Some(self.add(node, self.lexer.place())),
                Token::Reference(number) => Some(self.reference(number)?),
                Token::Close(closing) => Some(self.close(closing)?),
                Token::Open(bracket) => self.open_sequence(bracket),
                Token::Abbreviation(mark) => self.open(FrameKind::Abbreviation(mark)),
                Token::DatumComment => self.open(FrameKind::DatumComment),
                Token::Label(number) => self.open_label(number),
                Token::Dot => self.dot().map(|()| None)?,
                Token::End => {
                    return self.frames.last().map_or(Ok(None), |frame| Err(self.unfinished(frame)));
                }
            };
            if let Some(datum) = complete
                && let Some(outermost) = self.deliver(datum)?
            {
                return Ok(Some(outermost));
            }
        }
    }

    fn add(&mut self, node: Node, place: Place) -> NodeId {
        if let bytes @ 1.. = node.content_bytes() {
            self.memory = self.memory.saturating_sub(bytes + BYTES_PER_ALLOCATION);
        }
        self.nodes.push(node);
        if self.lexer.purpose != Purpose::Data {
            self.places.push(place);
        }
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn place_of(&self, id: NodeId) -> Place {
        self.places.get(id.0 as usize).copied().unwrap_or_default()
    }

    /// Takes `items[first..]` and makes a list of them.
    fn list(&mut self, first: usize, tail: NodeId) -> NodeId {
        let mut list = tail;
        for index in (first..self.items.len()).rev() {
            let item = self.items[index];
            list = self.add(Node::Pair(item, list), self.place_of(item));
        }
        self.items.truncate(first);
        list
    }

    /// Starts a frame, so no datum is complete.
    fn open(&mut self, kind: FrameKind) -> Option<NodeId> {
        self.frames.push(Frame { start: self.lexer.start, kind });
        None
    }

    fn open_sequence(&mut self, bracket: Bracket) -> Option<NodeId> {
        if self.lexer.start.column == 1 && !self.frames.is_empty() {
            self.suspect_line.get_or_insert(self.lexer.start.line);
        }
        self.open(FrameKind::Sequence { bracket, first: self.items.len(), tail: Tail::NoDot })
    }

    fn open_label(&mut self, number: u32) -> Option<NodeId> {
        let stand_in = self.add(Node::Nil, self.lexer.place());
        self.labels.insert(number, stand_in);
        self.open(FrameKind::Label { number, stand_in })
    }

    fn reference(&self, number: u32) -> Result<NodeId, ReadError> {
        self.labels.get(&number).copied().ok_or_else(|| {
            ReadError::malformed(self.lexer.place(), format!("`#{number}#` refers to no label"))
                .with_help(format!("put `#{number}=` before an earlier part of the same datum"))
        })
    }

    fn dot(&mut self) -> Result<(), ReadError> {
        match self.frames.last_mut().map(|frame| &mut frame.kind) {
            Some(FrameKind::Sequence {
                bracket: Bracket::Round | Bracket::Square,
                first,
                tail: tail @ Tail::NoDot,
            }) if *first < self.items.len() => {
                *tail = Tail::Expected;
                Ok(())
            }
            _ => Err(misplaced_dot(self.lexer.place(), "unexpected `.`")),
        }
    }

    /// Gives a complete datum to the frames that wait for it. Returns it if none is left to take it.
    fn deliver(&mut self, mut datum: NodeId) -> Result<Option<NodeId>, ReadError> {
        while let Some(Frame { start, kind }) = self.frames.last_mut() {
            let start = *start;
            match *kind {
                FrameKind::Sequence { bracket, ref mut tail, .. } => {
                    match tail {
                        Tail::NoDot => self.add_item(bracket, datum)?,
                        Tail::Expected => *tail = Tail::Read(datum),
                        Tail::Read(_) => {
                            return Err(misplaced_dot(self.lexer.place(), "only one datum may follow a dot"));
                        }
                    }
                    return Ok(None);
                }
                FrameKind::DatumComment => {
                    self.frames.pop();
                    return Ok(None);
                }
                FrameKind::Abbreviation(mark) => datum = self.abbreviated(mark, start, datum),
                FrameKind::Label { number, stand_in } => {
                    if datum == stand_in {
                        let message = format!("`#{number}=` labels nothing but a reference to itself");
                        return Err(ReadError::malformed(self.lexer.place_from(start), message));
                    }
                    self.labels.insert(number, datum);
                    self.labelled.insert(stand_in, datum);
                }
            }
            self.frames.pop();
        }
        Ok(Some(datum))
    }

    fn add_item(&mut self, bracket: Bracket, item: NodeId) -> Result<(), ReadError> {
        if bracket == Bracket::Bytevector && self.byte(item).is_none() {
            let message = "a bytevector holds only exact integers from 0 to 255";
            return Err(ReadError::malformed(self.lexer.place(), message));
        }
        self.items.push(item);
        Ok(())
    }

    fn byte(&self, id: NodeId) -> Option<u8> {
        match self.nodes[id.0 as usize] {
            Node::Integer(integer) => integer.try_into().ok(),
            _ => None,
        }
    }

    fn abbreviated(&mut self, abbreviation: Abbreviation, start: Position, datum: NodeId) -> NodeId {
        let (mark, keyword) = abbreviation.mark_and_keyword();
        let whole = self.lexer.place_from(start);
        let keyword = self.add(Node::Symbol(keyword.into()), Place { width: mark.len() as u32, ..whole });
        let end = self.add(Node::Nil, whole);
        let rest = self.add(Node::Pair(datum, end), self.place_of(datum));
        self.add(Node::Pair(keyword, rest), whole)
    }

    fn close(&mut self, closing: char) -> Result<NodeId, ReadError> {
        let here = self.lexer.place();
        let Some(frame) = self.frames.pop() else {
            return Err(ReadError::malformed(here, format!("this `{closing}` closes nothing"))
                .with_help("delete it, or look for a bracket above that closes too early"));
        };
        let FrameKind::Sequence { bracket, first, tail } = frame.kind else {
            let error = self.unfinished(&frame);
            return Err(ReadError::malformed(error.place, error.message));
        };
        if closing != bracket.closing() {
            let (opening, Position { line, column, .. }) = (bracket.opening(), frame.start);
            let message = format!("`{closing}` cannot close the `{opening}` at line {line}, column {column}");
            return Err(ReadError::malformed(here, message)
                .with_help(format!("close that with `{}`", bracket.closing())));
        }
        let node = match (bracket, tail) {
            (Bracket::Vector, _) => Node::Vector(self.items[first..].into()),
            (Bracket::Bytevector, _) => {
                Node::Bytevector(self.items[first..].iter().filter_map(|&item| self.byte(item)).collect())
            }
            (_, Tail::Expected) => return Err(misplaced_dot(here, "a datum must follow the dot")),
            (_, Tail::Read(tail)) => Node::Pair(self.items[first], self.list(first + 1, tail)),
            (_, Tail::NoDot) if first == self.items.len() => Node::Nil,
            (_, Tail::NoDot) => {
                let end = self.add(Node::Nil, here);
                Node::Pair(self.items[first], self.list(first + 1, end))
            }
        };
        self.items.truncate(first);
        Ok(self.add(node, self.lexer.place_from(frame.start)))
    }

    /// The error for input that ends while `frame` waits.
    fn unfinished(&self, frame: &Frame) -> ReadError {
        let place = Place { width: 1, ..self.lexer.place_from(frame.start) };
        let needs_datum = |mark: &str| ReadError::incomplete(place, format!("a datum must follow `{mark}`"));
        match frame.kind {
            FrameKind::Abbreviation(abbreviation) => needs_datum(abbreviation.mark_and_keyword().0),
            FrameKind::DatumComment => needs_datum("#;"),
            FrameKind::Label { number, .. } => needs_datum(&format!("#{number}=")),
            FrameKind::Sequence { bracket, .. } => {
                let closing = bracket.closing();
                let help = match self.suspect_line.filter(|&line| line > frame.start.line) {
                    Some(line) => format!("add a `{closing}`, probably before line {line}"),
                    None => format!("add a `{closing}`"),
                };
                ReadError::incomplete(place, format!("this `{}` is never closed", bracket.opening()))
                    .with_help(help)
            }
        }
    }
}

fn misplaced_dot(place: Place, message: &str) -> ReadError {
    ReadError::malformed(place, message)
        .with_help("a dot stands before the last datum of a list: `(a b . c)`")
}
