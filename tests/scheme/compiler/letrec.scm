;; A definition is checked only where it may be read early, and then it faults.
(define (show x) (write x) (newline))
(define (faults? thunk) (guard (e (#t 'fault)) (thunk)))

(show (faults? (lambda () (define a b) (define b 1) a))) ;=> fault
(show (faults? (lambda () (define a (+ a 1)) a))) ;=> fault
(show (faults? (lambda () (define (f) (g)) (define x (f)) (define (g) 1) x))) ;=> fault

;; A mention that has not run yet is no fault.
(define (later n)
  (define table (list (lambda () (g)) (lambda () m)))
  (define (g) (+ n m))
  (define m (* n 2))
  (map (lambda (f) (f)) table))
(show (later 5)) ;=> (15 10)

;; A procedure is made after the variables that it captures, wherever it is written.
(define (reordered n)
  (define (f) (+ a b))
  (define a n)
  (define b (* a a))
  f)
(show ((reordered 3))) ;=> 12

(define (assigned)
  (define (f) (set! f (lambda () 2)) 1)
  (let* ((a (f)) (b (f))) (list a b)))
(show (assigned)) ;=> (1 2)

;; A definition that runs again assigns to the same variable.
(show (letrec ((x (call/cc (lambda (c) (list #t c)))))
        (if (car x) ((cadr x) (list #f (lambda () x))) (eq? x ((cadr x)))))) ;=> #t
