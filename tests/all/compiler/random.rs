//! Random programs must print the same when compiled, closed or open, as when interpreted.
//!
//! `HALT_SEEDS=1000..5000 cargo test random_programs` tries other seeds.

use std::{env, ops::Range};

use crate::scratch::Scratch;

const PRELUDE: &str = "
(define note (lambda (x) (display x) (display '_) x))
(define opaque (lambda (x) (vector-ref (apply vector (list x)) 0)))
(define pair (cons 1 2))
(define row (vector 1 2 3))
(define saved #f)
(define tickets 3)
(define again (lambda (x) (if (and saved (< 0 tickets)) (begin (set! tickets (- tickets 1)) (saved x)) x)))
";

/// A call is left out if it would take the work past this many expressions.
const MAX_WORK: usize = 1500;

#[derive(Clone)]
enum Kind {
    Number { assignable: bool },
    Procedure { count: usize, work: usize },
}

/// Makes programs in which every expression gives an integer, and which always end.
struct Generator {
    state: u64,
    scope: Vec<(String, Kind)>,
    names: usize,
    /// It may enter a continuation again.
    reenters: bool,
    /// How often the current expression may run, and how many have run at most.
    times: usize,
    work: usize,
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % limit
    }

    fn names(&mut self, count: usize) -> Vec<String> {
        self.names += count;
        (self.names - count..self.names).map(|number| format!("v{number}")).collect()
    }

    /// Mostly a few, and sometimes more than there are registers.
    fn count(&mut self) -> usize {
        match self.below(60) {
            0 => 70,
            1..=5 => 10 + self.below(10),
            _ => self.below(4),
        }
    }

    fn pick(&mut self, wanted: impl Fn(&Kind) -> bool) -> Option<(String, Kind)> {
        let found: Vec<_> = self.scope.iter().filter(|(_, kind)| wanted(kind)).cloned().collect();
        let from_end = self.below(found.len().max(1)).min(self.below(found.len().max(1)));
        found.into_iter().rev().nth(from_end)
    }

    fn with<T>(&mut self, names: &[String], times: usize, make: impl FnOnce(&mut Self) -> T) -> T {
        let (length, outer) = (self.scope.len(), self.times);
        for name in names {
            let assignable = self.below(4) == 0;
            self.scope.push((name.clone(), Kind::Number { assignable }));
        }
        self.times *= times;
        let made = make(self);
        self.scope.truncate(length);
        self.times = outer;
        made
    }

    fn numbers(&mut self, count: usize, depth: usize) -> Vec<String> {
        (0..count).map(|_| self.number(if count > 4 { depth.min(1) } else { depth })).collect()
    }

    /// A body that reads most of the names last, so that they stay live.
    fn body(&mut self, names: &[String], times: usize, depth: usize) -> String {
        let body = self.with(names, times, |this| this.number(depth));
        if names.len() > 4 || self.below(4) == 0 { format!("(+ {body} {})", names.join(" ")) } else { body }
    }

    fn test(&mut self, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        match self.below(if depth == 0 { 4 } else { 9 }) {
            0 => format!("(< {})", self.numbers(2, less).join(" ")),
            1 => format!("(even? {})", self.number(less)),
            2 => format!("(memv (modulo {} 4) '(0 3))", self.number(less)),
            3 => format!("(eqv? {})", self.numbers(2, less).join(" ")),
            4 => format!("(not {})", self.test(less)),
            5 => format!("(and {} {})", self.test(less), self.test(less)),
            6 => format!("(or {} {})", self.test(less), self.test(less)),
            7 => format!("(< {})", self.numbers(3, less).join(" ")),
            _ => format!("((lambda (t) (if t (opaque t) #f)) {})", self.test(less)),
        }
    }

    fn effect(&mut self, depth: usize) -> String {
        let value = format!("(modulo {} 1000)", self.number(depth));
        match (self.below(8), self.pick(|kind| matches!(kind, Kind::Number { assignable: true }))) {
            (0, _) => format!("(set-car! pair {value})"),
            (1, _) => format!("(vector-set! row {} {value})", self.below(2)),
            (2..=6, Some((name, _))) => format!("(set! {name} {value})"),
            _ => format!("(note {value})"),
        }
    }

    fn number(&mut self, depth: usize) -> String {
        self.work += self.times;
        let Some(depth) = depth.checked_sub(1).filter(|_| self.work < MAX_WORK) else {
            return match (self.below(10), self.pick(|kind| matches!(kind, Kind::Number { .. }))) {
                (0, _) => "(car pair)".into(),
                (1, _) => format!("(vector-ref row {})", self.below(2)),
                (2..=8, Some((name, _))) => name,
                _ => self.below(9).to_string(),
            };
        };
        match self.below(26) {
            0 => format!("(+ {})", self.numbers(3, depth).join(" ")),
            1 => format!("(- {})", self.numbers(2, depth).join(" ")),
            2 => format!("(modulo (* {}) 97)", self.numbers(2, depth).join(" ")),
            3..=5 => format!("(if {} {})", self.test(depth), self.numbers(2, depth).join(" ")),
            6..=8 => format!("(begin {} {})", self.effect(depth), self.number(depth)),
            9 | 10 => {
                let count = self.count();
                let names = self.names(count);
                format!("(let ({}) {})", self.bindings(&names, depth), self.body(&names, 1, depth))
            }
            11 | 12 => self
                .with(&[], 1, |this| format!("(let () {} {})", this.definitions(depth), this.number(depth))),
            13 | 14 => self.named_let(depth),
            15 => self.mutual_recursion(depth),
            16 => {
                let (names, items) = (self.names(1), self.numbers(2, depth).join(" "));
                let call = format!("(lambda ({}) {}) (list {items})", names[0], self.body(&names, 2, depth));
                match self.below(2) {
                    0 => format!("(apply + (map {call}))"),
                    _ => format!("(begin (for-each {call}) {})", self.number(depth)),
                }
            }
            17 => {
                let count = self.count();
                let names = self.names(count);
                let [a, b] = [(); 2].map(|()| self.numbers(count, depth / 2).join(" "));
                let producer =
                    format!("(lambda () (if {} (values {a}) (apply values (list {b}))))", self.test(0));
                let body = self.body(&names, 1, depth);
                format!("(call-with-values {producer} (lambda ({}) {body}))", names.join(" "))
            }
            18 => self.with(&[], 1, |this| {
                let name = this.names(1).remove(0);
                this.scope.push((name.clone(), Kind::Procedure { count: 1, work: 1 }));
                format!("(call/cc (lambda ({name}) {}))", this.number(depth))
            }),
            19 if self.reenters => format!("(call/cc (lambda (k) (set! saved k) {}))", self.number(depth)),
            20 if self.reenters => format!("(again {})", self.number(depth)),
            _ => self.call(depth),
        }
    }

    fn bindings(&mut self, names: &[String], depth: usize) -> String {
        names
            .iter()
            .zip(self.numbers(names.len(), depth))
            .map(|(name, value)| format!("({name} {value})"))
            .collect()
    }

    fn call(&mut self, depth: usize) -> String {
        let (times, done) = (self.times, self.work);
        let is_cheap =
            |kind: &Kind| matches!(kind, Kind::Procedure { work, .. } if done + work * times < MAX_WORK);
        let Some((name, Kind::Procedure { count, work })) = self.pick(is_cheap) else {
            return format!("(opaque {})", self.number(depth));
        };
        self.work += work * times;
        let args = self.numbers(count, depth).join(" ");
        match self.below(12) {
            0 => format!("((opaque {name}) {args})"),
            1 => format!("(apply {name} (list {args}))"),
            _ => format!("({name} {args})"),
        }
    }

    /// Definitions, whose names stay in scope.
    fn definitions(&mut self, depth: usize) -> String {
        let count = 1 + self.below(3);
        let mut text = String::new();
        for name in self.names(count) {
            let (outer, count) = ((self.times, self.work), self.count());
            (self.times, self.work) = (1, 0);
            let names = self.names(count);
            let (parameters, body) = (names.join(" "), self.body(&names, 1, depth));
            let mut kind = Kind::Procedure { count, work: self.work };
            (self.times, self.work) = outer;
            let value = match self.below(8) {
                0 => format!("(case-lambda (({parameters} extra) 0) (({parameters}) {body}) (other 1))"),
                1 if count > 0 => {
                    kind = Kind::Procedure { count: count + 1, work: MAX_WORK / 4 };
                    format!("(lambda ({parameters} . rest) (+ (car rest) {body}))")
                }
                2 | 3 => {
                    kind = Kind::Number { assignable: self.below(2) == 0 };
                    self.number(0)
                }
                _ => format!("(lambda ({parameters}) {body})"),
            };
            text += &format!("(define {name} {value})\n");
            self.scope.push((name, kind));
        }
        text
    }

    /// What a round of a loop does: it may go on at any of the `targets`, as a tail call or not.
    fn round(&mut self, targets: &[String], fuel: &str, names: &[String], depth: usize) -> String {
        self.with(names, 3, |this| {
            let [first, second] = [(); 2].map(|()| {
                let (target, args) =
                    (&targets[this.below(targets.len())], this.numbers(names.len(), depth / 2));
                let call = format!("({target} (- {fuel} 1) {})", args.join(" "));
                match this.below(8) {
                    0 => format!("(+ {} {call})", this.number(depth / 2)),
                    1 => format!(
                        "(let inner ((i 2)) (if (zero? i) {call} (begin {} (inner (- i 1)))))",
                        this.effect(0)
                    ),
                    2 | 3 => format!("(begin {} {call})", this.effect(depth / 2)),
                    _ => call,
                }
            });
            let (end, test) = (this.number(depth), this.test(depth / 2));
            format!("(if (zero? {fuel}) (+ {end} {}) (if {test} {first} {second}))", names.join(" "))
        })
    }

    fn named_let(&mut self, depth: usize) -> String {
        let count = self.count();
        let (own, names) = (self.names(2), self.names(count));
        let bindings = self.bindings(&names, depth);
        format!(
            "(let {} (({} 2) {bindings}) {})",
            own[0],
            own[1],
            self.round(&own[..1], &own[1], &names, depth)
        )
    }

    fn mutual_recursion(&mut self, depth: usize) -> String {
        let count = self.count();
        let (targets, names) = (self.names(3), self.names(count));
        let define = |target| {
            let round = self.round(&targets, "fuel", &names, depth / 2);
            format!("(define {target} (lambda (fuel {}) {round}))", names.join(" "))
        };
        let definitions: String = targets.iter().map(define).collect();
        let [a, b] = [0, 1].map(|at| format!("({} 3 {})", targets[at], self.numbers(count, 0).join(" ")));
        format!("(let () {definitions} (if {} {a} {b}))", self.test(0))
    }
}

fn program(seed: u64) -> String {
    let reenters = seed.is_multiple_of(3);
    let mut generator = Generator { state: seed, scope: Vec::new(), names: 0, reenters, times: 1, work: 0 };
    let mut text = PRELUDE.to_string();
    for depth in [2, 4, 4] {
        generator.work = 0;
        text += &generator.definitions(depth);
        text += &format!("(note {})\n(note {})\n", generator.call(2), generator.number(depth));
    }
    text
}

fn seeds() -> Range<u64> {
    let chosen = env::var("HALT_SEEDS").unwrap_or("0..12".into());
    let (first, end) = chosen.split_once("..").expect("HALT_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn random_programs_print_what_an_interpreter_does() {
    let scratch = Scratch::with(&[("interpreter.scm", include_str!("interpreter.scm"))]);
    let all: String = seeds().map(|seed| format!("({})", program(seed))).collect();
    let oracle = scratch.run_with_input(&["exec", "interpreter.scm"], &all);
    assert_eq!((oracle.stderr.as_str(), oracle.stdout.lines().count()), ("", seeds().count()));
    for (seed, expected) in seeds().zip(oracle.stdout.lines()) {
        let endings = ["0", "(if #f eval 0)"];
        for (ending, way) in endings.into_iter().flat_map(|it| [(it, "--engine=fast"), (it, "--no-optimise")])
        {
            let text = program(seed) + ending;
            scratch.write("random.scm", &text);
            let ran = scratch.run(&["exec", "--max-steps", "100000000", way, "random.scm"]);
            assert_eq!(
                (ran.stdout.as_str(), ran.stderr.as_str()),
                (expected, ""),
                "seed {seed}, {way}:\n{text}"
            );
        }
    }
}
