;; The predicates of the tower, and exactness.
(include "support/show.scm")

(show (complex? 3+4i) (complex? 3) (real? 3) (real? -2.5+0i) (real? -2.5+0.0i)) ;=> #t #t #t #t #f
(show (real? 1e10) (real? #e1e10) (real? +inf.0) (real? +nan.0)) ;=> #t #t #t #t
(show (rational? -inf.0) (rational? +nan.0) (rational? 3.5) (rational? 6/10) (rational? 6/3)) ;=> #f #f #t #t #t
(show (integer? 3+0i) (integer? 3.0) (integer? 8/4) (integer? 1e300) (integer? +inf.0)) ;=> #t #t #t #t #f
(show (number? 'a) (complex? "1") (real? #\1) (rational? '()) (integer? #t)) ;=> #f #f #f #f #f
(show (exact? 3.0) (exact? #e3.0) (inexact? 3.) (exact? 1/2+i) (inexact? 1/2+1.i)) ;=> #f #t #t #t #t
(show (exact-integer? 32) (exact-integer? 32.0) (exact-integer? 32/5) (exact-integer? #e1e30)) ;=> #t #f #f #t
(show (finite? 3) (finite? +inf.0) (finite? 3.0+inf.0i) (finite? +nan.0) (finite? #e1e400)) ;=> #t #f #f #f #t
(show (infinite? 3) (infinite? +inf.0) (infinite? +nan.0) (infinite? 3.0+inf.0i)) ;=> #f #t #f #t
(show (nan? +nan.0) (nan? 32) (nan? +nan.0+5.0i) (nan? 1+2i)) ;=> #t #f #t #f
(show (zero? 0) (zero? -0.0) (zero? 0.0+0.0i) (zero? +i) (zero? +nan.0)) ;=> #t #t #t #f #f
(show (positive? 1/2) (positive? 0.0) (negative? -0.0) (negative? -inf.0) (negative? +nan.0)) ;=> #t #f #f #t #f
(show (odd? -1) (odd? 102) (even? 0) (even? -4.0) (odd? 3.0) (odd? (+ (expt 2 200) 1))) ;=> #t #f #t #t #t #t

(show (exact 2.0) (exact -0.0) (exact 0.125) (exact 1e20) (exact 1.5-2.0i)) ;=> 2 0 1/8 100000000000000000000 3/2-2i
(show (exact 0.1) (exact 1.0+0.0i) (inexact->exact -2147483649.0)) ;=> 3602879701896397/36028797018963968 1 -2147483649
(show (inexact 1) (inexact 1/3) (exact->inexact 1/2+i)) ;=> 1.0 0.3333333333333333 0.5+1.0i
(show (inexact 9007199254740993) (inexact 9007199254740995)) ;=> 9007199254740992.0 9007199254740996.0
(show (inexact #e1e400) (inexact #e-1e-400) (inexact (/ (+ #e1e400 1) #e1e399))) ;=> +inf.0 -0.0 10.0

(show (eqv? 100000000000 100000000000) (eqv? 1/2 2/4) (eqv? 1+i 1+i) (eqv? 1+i 1.0+i)) ;=> #t #t #t #f
(show (eqv? 0.0 -0.0) (eqv? 0 0.0) (eqv? 5 (- (+ #e1e50 5) #e1e50)) (eqv? 1 (* +i -i))) ;=> #f #f #t #t
