//! Turns any bytes into Scheme that reads, and whose forms mostly have the right shape.
//!
//! A template's capital letters are holes: `E` an expression, `B` a body, `D` a definition, `V` a variable,
//! `F` formals, `K` a constant, `L` a name in the library, and `T` a pattern or a template of a macro.

use super::{Choices, LIBRARY};

const DEEPEST: usize = 7;
const MOST_FORMS: usize = 6;

/// It gives every variable a value, so that most programs get far.
const PROLOGUE: &str =
    "(define a 1) (define b '(1 2 3)) (define c (vector 4 5)) (define (f . x) x) (define (g x) x)\n";

const VARIABLES: &[&str] = &["a", "b", "c", "f", "g", "a", "b", "f", "m", "list", "if", "else"];
const FORMALS: &[&str] = &["()", "(V)", "(a b)", "(c . b)", "V", "(a b c f g m n o p q r s t u)"];

#[rustfmt::skip]
const CONSTANTS: &[&str] = &[
    "0", "1", "2", "-1", "#t", "#f", "'()", "'V", "2147483647", "4294967296", "1/2", "2.5", "+nan.0", "1+2i", "#\\a",
    "\"text\"", "\"(1 #;2 . 3)\"", "'(1 2)", "'((a . 1))", "#(1 2)", "#u8(1 2)", "'#0=(1 . #0#)", "(current-output-port)",
];

#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "(V)", "(V E)", "(V E E)", "(E E)", "(V 1 2 3 4 5 6 7 8 9 10 11 12 E E)", "L", "(L E)", "(L E E)", "(L E E E)",
    "(+ E E)", "(- E 1)", "(< E E)", "(eqv? E K)", "(not E)", "(pair? E)", "(car E)", "(cons E E)", "(list E E)",
    "(vector-ref c E)", "(vector-set! c 0 E)", "(write E)", "(apply E E b)", "(map (lambda (V) B) E)", "(for-each E E)",
    "(lambda F B)", "((lambda F B) E)", "(case-lambda (F B) (F B))", "(set! V E)", "(begin E E)",
    "(if E E)", "(if E E E)", "(and E E)", "(or E E)", "(when E B)", "(cond (E => E) (E) (else E))",
    "(case E ((1 a) E) (else => E))", "(and-let* ((V E) (E)) B)",
    "(let ((V E)) B)", "(let ((a E) (b E)) B)", "(let* ((V E) (V E)) B)", "(letrec ((f E) (g E)) B)",
    "(letrec* ((a E) (f (lambda F B))) B)", "(let f ((a 3) (b E)) (if (< a 1) E (f (- a 1) E)))", "(let V ((V E)) B)",
    "(do ((a 0 (+ a 1)) (V E E)) ((> a 2) E) E)", "(values E E)", "(let-values ((F E)) B)", "(receive F E B)",
    "(call-with-values (lambda () B) E)", "(call/cc (lambda (V) B))", "(call/cc (lambda (k) (set! g k) E))",
    "(dynamic-wind (lambda () E) (lambda () B) (lambda () E))", "(guard (V (E E)) B)", "(raise E)",
    "(with-exception-handler (lambda (V) B) (lambda () (raise-continuable E)))",
    "(let ((f (make-parameter E))) (parameterize ((f E)) B))", "(force (delay E))", "(force (delay-force E))",
    "`(a ,E ,@E . ,E)", "`#(,E `(,,E))", "(eval 'E (interaction-environment))", "(cond-expand ((not r7rs) E) (else E))",
    "(m T T)", "(let-syntax ((V (syntax-rules (V) ((_ . T) T) ((_ a b ...) E)))) B)",
];

const DEFINITIONS: &[&str] = &[
    "(define V E)",
    "(define (V . F) B)",
    "(define-values F E)",
    "(begin D D)",
    "(define-record-type t (f a) g (a V V) (b V))",
    "(define-syntax m (syntax-rules () ((_ T T) T) ((_ a ...) E)))",
    "(define-syntax V (syntax-rules ::: (V) ((_ . T) D)))",
];

const MACRO_PARTS: &[&str] =
    &["V", "V", "K", "E", "_", "...", "()", "(T ...)", "(T T)", "(T ... T . T)", "#(T ...)"];

const TOP_LEVEL: &[&str] = &[
    "D",
    "(write E)",
    "(write (guard (e (#t 'caught)) E))",
    "(write (guard (e (#t 'caught)) E))",
    "(define-library (l) (export (rename a m) f) (import (scheme base)) (begin (define a E) (define (f) B))) (import (l))",
];

pub fn scheme(bytes: &[u8]) -> String {
    let (mut choices, mut text) = (Choices(bytes.iter()), String::from(PROLOGUE));
    for _ in 0..=choices.below(MOST_FORMS) {
        choices.fill(TOP_LEVEL, 0, &mut text);
        text.push('\n');
    }
    text
}

impl Choices<'_> {
    fn fill(&mut self, templates: &[&str], depth: usize, text: &mut String) {
        for piece in self.pick(templates).chars() {
            if !piece.is_ascii_uppercase() {
                text.push(piece);
                continue;
            }
            // Now and then a hole gets the wrong kind of thing.
            let (piece, choice) = match self.below(256) {
                255 => (self.pick(&['E', 'B', 'D', 'F', 'K', 'T']), 0),
                choice => (piece, choice % 4),
            };
            let templates = match (piece, choice) {
                ('V', _) => VARIABLES,
                ('L', _) => &LIBRARY,
                _ if depth >= DEEPEST => &["a", "b", "f"],
                ('K', _) | ('E', 0) => CONSTANTS,
                ('E', 1) => &["V"],
                ('E', _) => EXPRESSIONS,
                ('B', _) => &["E", "E E", "D E", "D D E"],
                ('D', _) => DEFINITIONS,
                ('F', _) => FORMALS,
                _ => MACRO_PARTS,
            };
            self.fill(templates, depth + 1, text);
        }
    }
}
