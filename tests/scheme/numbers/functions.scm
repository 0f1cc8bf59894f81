;; The exponential, the logarithm and the trigonometric functions, on and off their branch cuts.
(include "support/show.scm")

(show (exp 0) (log 1) (sin 0) (cos 0) (tan 0) (asin 0) (acos 1) (atan 0)) ;=> 1 0 0 1 0 0 0 0
(show (exp 0.0) (near (exp 3)) (near (log 10)) (near (sin 1)) (near (cos 1/2)) (near (tan 1))) ;=> 1.0 20.085537 2.302585 0.841471 0.877583 1.557408
(show (log 100 10) (log 1000 10) (log 4096 2) (near (log 81 3)) (log 1 7)) ;=> 2.0 3.0 12.0 4.0 0.0
(show (log 0.0) (log 0) (log -0.0) (log -1)) ;=> -inf.0 -inf.0 -inf.0+3.141592653589793i 0.0+3.141592653589793i
(show (near (log #e1e1000)) (near (log #e1e-1000 10)) (near (log -1.0-0.0i))) ;=> 2302.585093 -1000.0 0.0-3.141593i

(show (near (asin 1)) (near (acos -1)) (near (atan +inf.0))) ;=> 1.570796 3.141593 1.570796
(show (near (asin 2)) (near (asin -2))) ;=> 1.570796-1.316958i -1.570796+1.316958i
(show (near (acos 2)) (near (acos -2))) ;=> 0.0+1.316958i 3.141593-1.316958i
(show (near (atan +2i)) (near (atan -2i))) ;=> 1.570796+0.549306i -1.570796-0.549306i

(define (angles . points) (map (lambda (point) (near (apply atan point))) points))
(show (angles '(0.0 1.0) '(-0.0 1.0) '(1 1) '(1.0 0.0) '(1 -1))) ;=> (0.0 -0.0 0.785398 1.570796 2.356194)
(show (angles '(0.0 -1.0) '(-0.0 -1.0) '(0 -1) '(-1 -1) '(-1 0))) ;=> (3.141593 -3.141593 3.141593 -2.356194 -1.570796)
(show (angles '(0.0 0.0) '(-0.0 -0.0) '(#e1e400 #e1e400)) (atan 0 1)) ;=> (0.0 -3.141593 0.785398) 0

(show (near (exp 1+2i)) (near (log 1+2i))) ;=> -1.131204+2.471727i 0.804719+1.107149i
(show (near (sin 1+2i)) (near (cos 1+2i)) (near (tan 1+2i))) ;=> 3.165779+1.959601i 2.032723-3.051898i 0.033813+1.014794i
(show (near (asin 1+2i)) (near (acos 1+2i)) (near (atan 1+2i))) ;=> 0.427079+1.528571i 1.143718-1.528571i 1.338973+0.402359i
(show (tan 1+1000i)) ;=> 0.0+1.0i

;; `exp` and `log` give the nearest float.
(show (exp 1) (exp 1.0) (log 3) (log (exp 1))) ;=> 2.718281828459045 2.718281828459045 1.0986122886681098 1.0
(show (log 1.0) (exp -inf.0) (exp 1000.0) (log +inf.0) (exp +nan.0)) ;=> 0.0 0.0 +inf.0 +inf.0 +nan.0
