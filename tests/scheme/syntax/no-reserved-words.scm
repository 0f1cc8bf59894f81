; Any keyword can be a variable, and derived forms do not notice.
(define (show x) (write x) (newline))

(show ((lambda lambda lambda) 'x)) ;=> (x)
(show ((lambda (begin) (begin 1 2 3)) (lambda lambda lambda))) ;=> (1 2 3)
(show (let ((quote -)) (eqv? '1 1))) ;=> #f
(show (let ((if list) (define 2) (let 3)) (cond (#f 0) (else (if define let))))) ;=> (2 3)
(show (let - ((n (- 1))) n)) ;=> -1
(define early (unless #f 'syntax))
(define (unless . all) all)
(define (memv . all) #f)
(define (call-with-values . all) #f)
(show (list early (unless 1 2) (case 1 ((1 2) 'found)) (let-values (((a) 1)) a))) ;=> (syntax (1 2) found 1)
