(import (scheme base) (scheme write) (support shapes square))
(define (show x) (write x) (newline))
(show (list (area (make-square 3)) sides folded)) ;=> (9 4 yes)
(show (let () (include "support/parts/sides.scm") (+ sides 1))) ;=> 5
(show (cond-expand ((library (support shapes square)) 'found) (else 'lost))) ;=> found
