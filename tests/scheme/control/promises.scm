;;; R7RS 4.2.5: delay, force and SICP's streams.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))

(show (let ((p (delay (+ 1 2)))) (list (force p) (force p)))) ;=> (3 3)
(show (map promise? (list (delay 1) (delay-force 1) (make-promise 1) 1 list '(#t . 1)))) ;=> (#t #t #t #f #f #f)
(show (let ((p (delay 1))) (list (eq? p (make-promise p)) (procedure? p) (pair? p) (vector? p)))) ;=> (#t #f #f #f)
(show (promise? (force (delay (delay 1))))) ;=> #t
(show (force 'not-a-promise)) ;=> not-a-promise
(show (delay 1)) ;=> #<promise>

;; When a promise forces itself, the first value to arrive stays.
(define depth 0)
(define p (delay (begin (set! depth (+ depth 1)) (if (> depth 5) depth (begin (force p) 'later)))))
(show (list (force p) (force p))) ;=> (6 6)

;; The links of a chain share one result.
(define runs 0)
(define innermost (delay (begin (set! runs (+ runs 1)) 'value)))
(define middle (delay-force innermost))
(define outermost (delay-force middle))
(show (list (force outermost) (force innermost) (force middle))) ;=> (value value value)
(show runs) ;=> 1

;; A promise that was left by an exception is run again.
(define ready? #f)
(define fussy (delay (if ready? 'done (error "not ready"))))
(fails (force fussy)) ;=> not ready
(set! ready? #t)
(show (force fussy)) ;=> done
(fails (force (delay-force 5))) ;=> delay-force needs its expression to give a promise, but got 5, an integer

(define (from n) (cons-stream n (from (+ n 1))))
(show (stream-car (stream-cdr (stream-cdr (from 1))))) ;=> 3
(show (list (stream-pair? (from 0)) (stream-pair? '(1)) (stream-null? the-empty-stream) true false nil))
;=> (#t #f #t #t #f ())
(fails (stream-car the-empty-stream)) ;=> stream-car needs a stream that is not empty, but got (), the empty list
