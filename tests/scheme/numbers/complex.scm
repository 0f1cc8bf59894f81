;; Complex numbers, exact and inexact.
(include "support/show.scm")

(show (make-rectangular 1 2) (make-rectangular 1 0) (make-rectangular 1.5 0) (make-rectangular 1 0.0)) ;=> 1+2i 1 1.5 1.0+0.0i
(show (make-polar 2 0) (make-polar 0 1) (near (make-polar 1 2))) ;=> 2 0 -0.416147+0.909297i
(show (real-part 1+2i) (imag-part 1+2i) (real-part 1.5) (imag-part 1.5)) ;=> 1 2 1.5 0
(show (magnitude 3+4i) (magnitude 1+i) (magnitude 3.0+4.0i) (magnitude 3/5-4/5i)) ;=> 5 1.4142135623730951 5.0 1
(show (angle 1) (angle 1.0) (angle -1) (angle +i)) ;=> 0 0.0 3.141592653589793 1.5707963267948966
(show (+ 1+2i 1-2i) (- 1 +i) (* 1+2i 3+4i) (/ 1+2i 3+4i) (/ +i) (* 2 1/2+i)) ;=> 2 1-i -5+10i 11/25+2/25i -i 1+2i
(show (+ 1.0-0.0i 1) (- 0.0+0.0i) (* 2 +inf.0+1.0i) (/ 1e300+1e300i 1e300+1e300i)) ;=> 2.0-0.0i -0.0-0.0i +inf.0+2.0i 1.0+0.0i
(show (= 1+2i 1.0+2.0i) (= 1+2i 1-2i) (= 1+2i 1)) ;=> #t #f #f
