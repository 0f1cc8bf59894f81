; R7RS 4.3: a macro neither captures nor is captured.
(define (show x) (write x) (newline))

(define-syntax either
  (syntax-rules () ((_) #f) ((_ e) e) ((_ e more ...) (let ((temp e)) (if temp temp (either more ...))))))
(show (let ((temp 8) (let odd?) (if even?)) (either #f (let temp) (if 7) temp))) ;=> 8
(show (let ((x 'outer)) (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 'inner)) (m))))) ;=> outer
(define-syntax zip-bind
  (syntax-rules ()
    ((_ () ((t v) ...)) (let ((t v) ...) (list t ...)))
    ((_ (v . more) (done ...)) (zip-bind more (done ... (t v))))))
(show (zip-bind (1 2 3) ())) ;=> (1 2 3)
(show (let ((x 1)) (let-syntax ((a (syntax-rules () ((_ y) (let-syntax ((b (syntax-rules () ((_) (let ((x 2)) y))))) (b)))))) (a x))))
;=> 1
(show (let ((a 1)) (letrec-syntax ((f (syntax-rules () ((_ b) (g a b)))) (g (syntax-rules () ((_ c d) (cons c (let ((c 3)) (list d c 'c))))))) (let ((a 2)) (f a)))))
;=> (1 2 3 a)
(define-syntax symbol (syntax-rules () ((_ k) (case k ((here) (list 'here `(there #(x)))) (else #f)))))
(show (symbol 'here)) ;=> (here (there #(x)))
(define-syntax rings (syntax-rules () ((_) (list '#0=(a . #0#) '#1=(b #1#)))))
(show (list (cadr (car (rings))) (caadr (cadr (rings))))) ;=> (a b)
