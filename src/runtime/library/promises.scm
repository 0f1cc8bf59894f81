;;; Promises, and SICP's streams.
;;;
;;; The state of a promise is (#t . value), or (#f . thunk) where the thunk gives another promise.

;; A loop, so that a chain of `delay-force` takes constant space.
(define (force promise)
  (let loop ()
    (let ((state (%promise-state promise)))
      (cond ((not state) promise)
            ((car state) (cdr state))
            (else (%delay-force promise ((cdr state)))
                  (loop))))))

(define (stream-pair? object)
  (and (pair? object) (promise? (cdr object))))

(define (stream-null? object)
  (null? object))

(define (stream-car stream)
  (expect stream-car pair? stream "a stream that is not empty")
  (car stream))

(define (stream-cdr stream)
  (expect stream-cdr pair? stream "a stream that is not empty")
  (force (cdr stream)))
