;;; Continuations, dynamic-wind, multiple values, eval and exit.
;;;
;;; The dynamic environment is three lists, innermost first: %winds, %handlers and %parameters.
;;; A continuation is a snapshot of the stack together with those three.

;; Neither of these calls itself: the compiler turns the inner calls into instructions.
(define apply
  (case-lambda
    ((procedure arguments) (apply procedure arguments))
    ((procedure argument arguments) (apply procedure (cons argument arguments)))
    ((procedure argument . more) (apply procedure (cons argument (apply cons* more))))))

(define (call-with-values producer consumer)
  (call-with-values producer (lambda results (apply consumer results))))

(define (call-with-current-continuation receiver)
  (let ((snapshot (%snapshot)) (winds %winds) (handlers %handlers) (parameters %parameters))
    (define-syntax resume
      (syntax-rules ()
        ((_ result)
         (begin (unless (eq? %winds winds) (%rewind winds))
                (set! %handlers handlers)
                (set! %parameters parameters)
                (%resume snapshot result)))))
    (receiver (case-lambda
                ((result) (resume result))
                (results (resume (apply values results)))))))

;; An item of %winds is #(depth before after handlers parameters).
(define-syntax wind-depth
  (syntax-rules ()
    ((_ winds) (if (null? winds) 0 (vector-ref (car winds) 0)))))

(define (dynamic-wind before thunk after)
  (expect dynamic-wind procedure? after "a procedure")
  (before)
  (let ((outer %winds))
    (set! %winds (cons (vector (+ (wind-depth outer) 1) before after %handlers %parameters) outer))
    (let ((result (thunk)))
      (set! %winds outer)
      (after)
      result)))

;; Makes `target` the list of winds. The depths show the way, so what the two lists share is not walked.
;; It leaves the handlers and the parameters for its caller to set.
(define (%rewind target)
  (define (run wind thunk)
    (set! %handlers (vector-ref wind 3))
    (set! %parameters (vector-ref wind 4))
    (thunk))
  (let rewind ((target target))
    (cond ((eq? %winds target))
          ((>= (wind-depth %winds) (wind-depth target))
           (let ((wind (car %winds)))
             (set! %winds (cdr %winds))
             (run wind (vector-ref wind 2))
             (rewind target)))
          (else
           (rewind (cdr target))
           (run (car target) (vector-ref (car target) 1))
           (set! %winds target)))))

(define exit
  (case-lambda
    (() (exit #t))
    ((code) (%rewind '()) (emergency-exit code))))

(define eval
  (case-lambda
    ((expression) ((%compile expression (interaction-environment))))
    ((expression environment) ((%compile expression environment)))))

(define load
  (case-lambda
    ((file) ((%compile-file file (interaction-environment))))
    ((file environment) ((%compile-file file environment)))))

;; The compiler does this itself when the clauses are lambda expressions, as they are in Scheme source.
(define (%halt:case-lambda . clauses)
  (lambda arguments
    (let ((count (length arguments)))
      (let try ((clauses clauses))
        (cond ((null? clauses) (error "no clause of case-lambda takes these arguments:" arguments))
              ((%accepts? (car clauses) count) (apply (car clauses) arguments))
              (else (try (cdr clauses))))))))

(define (void . ignored)
  (nothing))
