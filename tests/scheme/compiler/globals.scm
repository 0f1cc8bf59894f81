;; A global is a constant only where its one definition must have run.
(define (show x) (write x) (newline))
(define (faults? thunk) (guard (e (#t 'fault)) (thunk)))

(define (early) (+ (small) size))
(show (faults? early)) ;=> fault
(define (small) 1)
(show (faults? early)) ;=> fault
(define size 2)
(show (early)) ;=> 3

(define (use) (twice))
(define (twice) 1)
(show (use)) ;=> 1
(define (twice) 2)
(show (use)) ;=> 2

(define (first l) (cadr l))
(show (first '(1 2))) ;=> 2
(define (cadr l) 'mine)
(show (first '(1 2))) ;=> mine

(show (faults? (lambda () (set! never 1)))) ;=> fault
(show (faults? (lambda () never 1))) ;=> fault

;; A read keeps its value when the global changes afterwards.
(define n 1)
(define (bump!) (set! n (+ n 1)) n)
(show ((lambda () (list n (bump!) n)))) ;=> (1 2 2)

;; A continuation can run a definition again.
(define again #f)
(define olds '())
(define x (call/cc (lambda (k) (set! again k) 1)))
(set! olds (cons (let ((old x)) (lambda () old)) olds))
(if (= x 1) (again 2))
(show (map (lambda (f) (f)) olds)) ;=> (2 1)
