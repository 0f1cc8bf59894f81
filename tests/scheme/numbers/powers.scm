;; Roots and powers are exact where they can be.
(include "support/show.scm")

(show (sqrt 9) (sqrt 9.0) (sqrt 2) (sqrt 9/4) (sqrt 1/2) (sqrt 0) (sqrt -0.0)) ;=> 3 3.0 1.4142135623730951 3/2 0.7071067811865476 0 -0.0
(show (sqrt -1) (sqrt -4) (sqrt -4.0) (sqrt -3+4i) (sqrt -2i) (sqrt 3.0+4.0i)) ;=> +i +2i 0.0+2.0i 1+2i 1-i 2.0+1.0i
(show (sqrt -1.0+0.0i) (sqrt -1.0-0.0i) (sqrt +inf.0) (sqrt -inf.0) (sqrt +nan.0)) ;=> 0.0+1.0i 0.0-1.0i +inf.0 0.0+inf.0i +nan.0
(show (= (sqrt #e1e600) #e1e300) (sqrt (+ #e1e600 1)) (sqrt (/ (+ #e1e600 1)))) ;=> #t 1.0e+300 1.0e-300

(show (expt 3 3) (expt 2 -2) (expt 2/3 -2) (expt -2/3 -3) (expt 2 64)) ;=> 27 1/4 9/4 -27/8 18446744073709551616
(show (expt 0 0) (expt 0 1) (expt 0.0 0) (expt 0 1.0) (expt 0 0.0) (expt 0 1+i) (expt 0 1/2)) ;=> 1 0 1.0 0.0 1.0 0 0
(show (expt 2.0 10) (expt 2 0.5) (expt -2 3.0) (expt 0.0 -1) (expt -0.0 -1)) ;=> 1024.0 1.4142135623730951 -8.0 +inf.0 -inf.0
(show (expt 4 1/2) (expt 8/27 -2/3) (expt -4 3/2) (expt 2 1/2) (expt -4.0 0.5)) ;=> 2 9/4 -8i 1.4142135623730951 0.0+2.0i
(show (expt 1+i 8) (expt 1+i -2) (expt 1.0+1.0i 2) (near (expt +i +i)) (near (expt -8 1/3))) ;=> 16 -1/2i 0.0+2.0i 0.20788+0.0i 1.0+1.732051i
(define odd (+ #e1e30 1))
(show (expt -1 odd) (expt +i odd) (expt 0 odd) (expt -1.0 odd) (expt 0.5 odd) (expt 1 (/ odd))) ;=> -1 +i 0 -1.0 0.0 1
(show (near (/ (expt #e1e400 0.5) 1e200)) (expt 2 (/ odd 3))) ;=> 1.0 +inf.0
