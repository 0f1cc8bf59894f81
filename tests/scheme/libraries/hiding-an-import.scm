; A definition hides an import in its own program or library, which can use the import until then.
(define-library (loud)
  (export abs)
  (import (scheme base))
  (begin (define quiet abs) (define (abs x) (list 'abs (quiet x)))))
(import (except (scheme base) abs) (scheme write) (loud))
(define (f) (square 2))
(define (square x) 'mine)
(define loud abs)
(define (abs x) (cons 'very (loud x)))
(define (show x) (write x) (newline))
(show (list (f) (abs -1))) ;=> (mine (very abs 1))
(import (scheme cxr))
(show (caddr '(1 2 3))) ;=> 3
