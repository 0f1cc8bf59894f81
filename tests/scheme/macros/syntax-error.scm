(define-syntax simple-let
  (syntax-rules ()
    ((_ ((x . y) value) body) (syntax-error "expected a name but got" (x . y)))
    ((_ (name value) body) ((lambda (name) body) value))))
(simple-let ((a . b) 1) a)
;exit 255
;stderr expected a name but got (a . b)
