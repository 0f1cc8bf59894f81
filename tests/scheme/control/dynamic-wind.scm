;;; R7RS 6.10: dynamic-wind.
(define (show x) (write x) (newline))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(define notes '())
(define (note what) (set! notes (cons what notes)))
(define (show-notes) (show (reverse notes)) (set! notes '()))
(define (within name thunk)
  (dynamic-wind (lambda () (note (list 'in name))) thunk (lambda () (note (list 'out name)))))

(show (all (within 'a (lambda () (values 1 2))))) ;=> (1 2)
(show-notes) ;=> ((in a) (out a))

(call/cc (lambda (k) (within 'a (lambda () (within 'b (lambda () (k 0) (note 'skipped)))))))
(show-notes) ;=> ((in a) (in b) (out b) (out a))

;; What the two sides of a jump share is neither left nor entered.
(within 'shared
        (lambda ()
          (let ((k (within 'a (lambda () (within 'b (lambda () (call/cc values)))))))
            (if k (within 'c (lambda () (k #f)))))))
(show-notes)
;=> ((in shared) (in a) (in b) (out b) (out a) (in c) (out c) (in a) (in b) (out b) (out a) (out shared))

;; An after thunk runs outside its own extent, so it runs once even if it jumps.
(show (call/cc
       (lambda (outer)
         (call/cc (lambda (inner)
                    (dynamic-wind list (lambda () (inner 'first)) (lambda () (note 'after) (outer 'second))))))))
;=> second
(show-notes) ;=> (after)

;; The thunks see the parameters and the handlers of the call of dynamic-wind.
(define p (make-parameter 'outermost))
(call/cc
 (lambda (k)
   (parameterize ((p 'wind))
     (with-exception-handler
      (lambda (c) 'wind-handler)
      (lambda ()
        (dynamic-wind list
                      (lambda ()
                        (parameterize ((p 'body))
                          (with-exception-handler (lambda (c) 'body-handler) (lambda () (k 0)))))
                      (lambda () (note (p)) (note (raise-continuable 0)))))))))
(show-notes) ;=> (wind wind-handler)
(show (p)) ;=> outermost
