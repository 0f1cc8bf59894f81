(define-library (support shapes square)
  (include-library-declarations "../parts/declarations.scm")
  (cond-expand
    (no-such-feature (import (no such library)))
    (else (export folded) (include-ci "../parts/shouting.scm")))
  (include "../parts/sides.scm")
  (begin
    (define-record-type shape (make-square side) square? (side side))
    (define (area shape) (square (side shape)))))
