; R7RS 4.2.2 and 4.2.4.
(define (show x) (write x) (newline))

(show (let ((x 2) (y 3)) (let ((x 7) (z (+ x y))) (* z x)))) ;=> 35
(show (let ((x 2) (y 3)) (let* ((x 7) (z (+ x y)) (x (+ z 1))) (* z x)))) ;=> 110
(show (let ((x 1)) (let* () (define x 2) x) x)) ;=> 1
(show (letrec ((e? (lambda (n) (or (zero? n) (o? (- n 1))))) (o? (lambda (n) (and (> n 0) (e? (- n 1)))))) (e? 88)))
;=> #t
(show (letrec* ((p (lambda (x) (+ x 1))) (x (p 4)) (y x)) y)) ;=> 5
(show (letrec ((a (list 1)) (f (lambda () (append a b))) (b (list 2))) (f))) ;=> (1 2)
(show (letrec ((x 1)) (define x 2) x)) ;=> 2
(show (let ((a 'a) (b 'b)) (let-values (((a b) (values b a)) ((c . d) (values a b)) (e (values))) (list a b c d e))))
;=> (b a a (b) ())
(show (let ((a 'a) (b 'b) (x 'x) (y 'y)) (let*-values (((a b) (values x y)) ((x y) (values a b))) (list a b x y))))
;=> (x y x y)
(show (do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) 'ignored v) (vector-set! v i i))) ;=> #(0 1 2)
(show (let loop ((l '(3 -2 1)) (sum 0)) (if (null? l) sum (loop (cdr l) (+ sum (car l)))))) ;=> 2
(show (let ((f -)) (let f ((n (f 1))) n))) ;=> -1
(show (let loop ((loop 4)) loop)) ;=> 4
