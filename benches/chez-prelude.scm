;; As much of R7RS as the programs in r7rs/ need beyond what Chez Scheme has.

;; Each constructor there takes all the fields, in order.
(define-syntax define-record-type
  (let ()
    (import (rename (only (chezscheme) define-record-type) (define-record-type r6rs-record-type)))
    (lambda (form)
      (define (field-clause field)
        (syntax-case field ()
          ((name accessor) #'(immutable name accessor))
          ((name accessor modifier) #'(mutable name accessor modifier))))
      (syntax-case form ()
        ((_ type (constructor argument ...) predicate field ...)
         #`(r6rs-record-type (type constructor predicate) (fields #,@(map field-clause #'(field ...)))))))))

;; A library's body is loaded at the top level, so its exports are ordinary globals.
(define-syntax define-library
  (syntax-rules () ((_ name exports imports body) body)))

(define-syntax import
  (lambda (form)
    (define (loader name)
      (if (eq? (car name) 'scheme)
          #'(void)
          #`(load #,(format "~a/~{~a~^/~}.sld" (caar (library-directories)) name))))
    #`(begin #,@(map loader (cdr (syntax->datum form))))))

(define (square x) (* x x))
(define (floor/ a b) (let ((r (modulo a b))) (values (quotient (- a r) b) r)))
(define (error message . irritants) (#%error #f message irritants))
(define error-object? error?)

(define (string-copy text . start)
  (substring text (if (null? start) 0 (car start)) (string-length text)))
(define (string-map f text) (list->string (map f (string->list text))))
(define (vector-append . vectors) (list->vector (apply append (map #%vector->list vectors))))
(define vector->list
  (case-lambda
    ((items) (#%vector->list items))
    ((items start end) (list-head (list-tail (#%vector->list items) start) (- end start)))))

(define (write-string text port) (put-string port text))
(define read-line get-line)
(define read-u8 get-u8)
(define open-binary-input-file open-file-input-port)
