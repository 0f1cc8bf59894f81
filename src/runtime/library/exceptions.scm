;;; Raising and handling. The machine calls `raise` when an instruction faults and a handler is waiting.

(define (with-exception-handler handler thunk)
  (expect with-exception-handler procedure? handler "a procedure as its handler")
  (expect with-exception-handler procedure? thunk "a procedure of no arguments as its body")
  (let ((outer %handlers))
    (set! %handlers (cons handler outer))
    (let ((result (thunk)))
      (set! %handlers outer)
      result)))

(define (raise-continuable condition)
  (let ((handlers %handlers))
    (when (null? handlers) (%panic condition))
    (set! %handlers (cdr handlers))
    (let ((result ((car handlers) condition)))
      (set! %handlers handlers)
      result)))

(define (raise condition)
  (let ((handlers %handlers))
    (when (null? handlers) (%panic condition))
    (set! %handlers (cdr handlers))
    ((car handlers) condition)
    (%handler-returned condition)))

(define (error message . irritants)
  (raise (%make-error message irritants)))

;; `choose` takes a condition, and gives the body of the clause for it as a thunk, or #f.
(define (%halt:guard body choose)
  (let* ((outer %handlers) (result (%call-guarded body choose)))
    ;; Only a body that returns leaves the guard's handler in place.
    (if (eq? %handlers outer)
        (result)
        (begin (set! %handlers outer) result))))

;; The stack is left only once a clause is chosen, so a condition that none takes keeps its backtrace.
(define (%call-guarded body choose)
  (let ((snapshot (%snapshot)) (winds %winds) (handlers %handlers) (parameters %parameters))
    (define (move-to winds parameters)
      (unless (eq? %winds winds) (%rewind winds))
      (set! %handlers handlers)
      (set! %parameters parameters))
    (define (guard-handler condition)
      (let ((raise-winds %winds) (raise-parameters %parameters))
        (move-to winds parameters)
        (let ((clause (choose condition)))
          (when clause (%resume snapshot clause))
          (move-to raise-winds raise-parameters)
          (raise-continuable condition))))
    (set! %handlers (cons guard-handler handlers))
    (body)))
