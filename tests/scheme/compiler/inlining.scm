;; Inlining changes neither identity, nor scope, nor the order of effects.
(define (show x) (write x) (newline))
(define (faults? thunk) (guard (e (#t 'fault)) (thunk)))
(define (run f) (show (f)))

(define (items) '(1 2))
(define (text) "abc")
(run (lambda () (list (eq? (items) (items)) (eq? (text) (text))))) ;=> (#t #t)
(run (lambda () (let ((x "a")) (eq? x x)))) ;=> #t

(define (twice f x) (f (f x)))
(run (lambda () (twice (lambda (a) (twice (lambda (b) (+ a b)) a)) 1))) ;=> 9

(define (adder n) (lambda (x) (+ x n)))
(run (lambda () (let* ((a (adder 1)) (b (adder 10))) (list (a 0) (b 0))))) ;=> (1 10)

(define (backwards a b) (list b a))
(run (lambda () (backwards (begin (display 1) 1) (begin (display 2) 2)))) ;=> 12(2 1)

(define (rest a . others) others)
(run (lambda () (list (rest 1) (rest 1 2 3) (eq? (rest 1 2) (rest 1 2))))) ;=> (() (2 3) #f)

;; A wrong count faults when the call runs, and an unused value still faults.
(show (map faults? (list (lambda () (adder)) (lambda () (car 1 2)) (lambda () ((lambda (x) x)))))) ;=> (fault fault fault)
(show (map faults? (list (lambda () (car 1) 2) (lambda () (quotient 1 0) 2)))) ;=> (fault fault)

;; Folding leaves what overflows to the machine.
(show (list (+ 2147483647 1) (quotient -2147483648 -1) (modulo -7 2) (modulo 7 -2) (expt 2 -1)))
;=> (2147483648 2147483648 1 -1 1/2)

;; A value that is read twice is read again after a store through another name.
(define (aliased a b) (let ((old (car a))) (set-car! b 9) (list old (car a))))
(show (let ((p (list 1))) (aliased p p))) ;=> (1 9)
