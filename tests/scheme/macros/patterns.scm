; R7RS 4.3.2.
(define (show x) (write x) (newline))

(define-syntax middle (syntax-rules () ((_ a b (m n) ... x y . z) '((a b) (m ...) (n ...) (x y) z))))
(show (middle 1 2 (3 4) (5 6) 7 8)) ;=> ((1 2) (3 5) (4 6) (7 8) ())
(show (middle 1 2 7 8 . 9)) ;=> ((1 2) () () (7 8) 9)
(define-syntax dotted (syntax-rules () ((_ (a ... . r)) '((a ...) r))))
(show (list (dotted (1 2)) (dotted (1 2 . 3)) (dotted 4))) ;=> (((1 2) ()) ((1 2) 3) (() 4))
(define-syntax shape
  (syntax-rules ()
    ((_ #(a b ... c)) '#(c b ... a))
    ((_ 1 "s" #\c) 'constants)
    ((_ (a ...)) 'list)
    ((_ _ _) '_)
    ((_ . any) 'other)))
(show (list (shape #(1 2 3 4)) (shape #(1)) (shape 1 "s" #\c) (shape 1 "t" #\c) (shape ()) (shape (1 . 2)) (shape 1 2)))
;=> (#(4 2 3 1) other constants other list other _)
(define-syntax literal (syntax-rules (in _) ((m in) 'in) ((m _) 'underscore) ((m x) 'other)))
(show (list (literal in) (literal _) (literal out) (let ((in 1)) (literal in))))
;=> (in underscore other other)
(show (let-syntax ((m (syntax-rules () ((_ i) (let-syntax ((n (syntax-rules (k) ((_ i) 'variable) ((_ y) 'literal)))) (n z)))))) (m k)))
;=> variable
