;; R7RS 2 and 6.13.2: `read` takes all of the lexical syntax, and no more text than the datum.
(define (show x) (write x) (newline))
(define (read-all text)
  (let ((port (open-input-string text)))
    (let more ((datum (read port)))
      (if (eof-object? datum) '() (cons datum (more (read port)))))))

(show (read-all "#t #false 1/2 -1.5e2 #xff +i")) ;=> (#t #f 1/2 -150.0 255 +i)
(show (read-all "(a . (b . c)) [d] #(e) #u8(1)")) ;=> ((a b . c) (d) #(e) #u8(1))
(show (read-all "'a `(,b ,@c)")) ;=> ((quote a) (quasiquote ((unquote b) (unquote-splicing c))))
(show (read-all "; a\n#| b #| c |# |# #;(d) #; #; e f g")) ;=> (g)
(show (read-all "#\\a #\\space #\\x3bb #\\( #\\null")) ;=> (#\a #\space #\λ #\( #\null)
(show (read-all "\"a\\x41;\\t\\\n   b\" |c\\x20;d|")) ;=> ("aA\tb" |c d|)
(show (read-all "A #!fold-case B C #!no-fold-case D")) ;=> (A b c D)
(show (map symbol->string (read-all "it’s –"))) ;=> ("it’s" "–")

(let ((x (car (read-all "(#0=(a) #0# . #1=#(#1#))"))))
  (show (list (eq? (car x) (cadr x)) (eq? (cddr x) (vector-ref (cddr x) 0))))) ;=> (#t #t)

(define (rest-after-read text)
  (let ((port (open-input-string text))) (read port) (read-line port)))
(show (map rest-after-read '("a b" "(a) b" "\"a\"b" "12(b)" "#t;b"))) ;=> (" b" " b" "b" "(b)" ";b")

(define (outcome text) (guard (e ((read-error? e) 'refused)) (read-all text)))
(show (map outcome '("(a" ")" "\"a" "(a . b c)" "(#;a . b)" "#\\unknown" "#1#" "#u8(256)" "'")))
;=> (refused refused refused refused refused refused refused refused refused)
