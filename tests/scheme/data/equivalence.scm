;; R7RS 6.1 and 6.3: the equivalence predicates, and booleans.
(include "support/show.scm")

(show (eqv? 'a 'a) (eqv? 'a 'b) (eqv? 2 2) (eqv? 2 2.0) (eqv? '() '())) ;=> #t #f #t #f #t
(show (eqv? 100000000 100000000) (eqv? 0.0 +nan.0) (eqv? 0.0 -0.0) (eqv? #f 'nil)) ;=> #t #f #f #f
(show (eqv? (cons 1 2) (cons 1 2)) (eqv? (lambda () 1) (lambda () 2))) ;=> #f #f
(show (let ((p (lambda (x) x))) (eqv? p p)) (let ((x '(a))) (eqv? x x))) ;=> #t #t
(show (eqv? (expt 10 30) (expt 100 15)) (eqv? (expt 10 30) (- (expt 10 30))) (eqv? 1/2 (/ 2 4))) ;=> #t #f #t
(show (eqv? (make-rectangular 1 2) 1+2i) (eqv? 1/2 0.5) (eqv? #\a #\a) (eqv? #\a 97)) ;=> #t #f #t #f
(show (eqv? (string #\a) (string #\a)) (eqv? (vector 1) (vector 1)) (eqv? car car)) ;=> #f #f #t

(define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(define (constant-counter) (let ((n 0)) (lambda () (set! n (+ n 1)) 27)))
(show (let ((g (counter))) (eqv? g g)) (eqv? (counter) (counter))) ;=> #t #f
(show (let ((g (constant-counter))) (eqv? g g))) ;=> #t
(show (letrec ((f (lambda () (if (eqv? f g) 'f 'both))) (g (lambda () (if (eqv? f g) 'g 'both))))
        (eqv? f g))) ;=> #f

(show (eq? 'a 'a) (eq? (list 'a) (list 'a)) (eq? '() '()) (eq? car car)) ;=> #t #f #t #t
(show (let ((x '(a))) (eq? x x)) (let ((x '#())) (eq? x x)) (let ((p (lambda (x) x))) (eq? p p))) ;=> #t #t #t

(show (equal? 'a 'a) (equal? '(a) '(a)) (equal? '(a (b) c) '(a (b) c)) (equal? "abc" "abc")) ;=> #t #t #t #t
(show (equal? 2 2) (equal? 2 2.0) (equal? (make-vector 5 'a) (make-vector 5 'a))) ;=> #t #f #t
(show (equal? #u8(1 2) (bytevector 1 2)) (equal? #u8(1 2) #u8(1 2 0)) (equal? #u8(1) '#(1))) ;=> #t #f #f
(show (equal? "a" "A") (equal? '(1 2) '(1 2 . 3)) (equal? '#(1 (2)) '#(1 (3)))) ;=> #f #f #f
(show (equal? '#1=(a b . #1#) '#2=(a b a b . #2#)) (equal? '#3=(a b . #3#) '#4=(a b a . #4#))) ;=> #t #f
(show (equal? '#5=#(1 #5#) '#6=#(1 #(1 #6#)))) ;=> #t

(show #t #f '#f #true #false) ;=> #t #f #f #t #f
(show (not #t) (not 3) (not (list 3)) (not #f) (not '()) (not (list)) (not 'nil)) ;=> #f #f #f #t #f #f #f
(show (boolean? #f) (boolean? #t) (boolean? 0) (boolean? '())) ;=> #t #t #f #f
(show (boolean=? #t #t) (boolean=? #f #f #f) (boolean=? #t #f) (boolean=? #t #t #f)) ;=> #t #t #f #f
(show (procedure? car) (procedure? 'car) (procedure? (lambda (x) x)) (procedure? '(lambda (x) x))) ;=> #t #f #t #f

;; The same procedures, where the compiler cannot see which is called.
(show (map (lambda (same?) (same? (list 1.5) (list 1.5))) (list eq? eqv? equal?))) ;=> (#f #f #t)
(show (map not '(#f 0)) (call-with-values (lambda () (apply values '(1 2))) list)) ;=> (#t #f) (1 2)
