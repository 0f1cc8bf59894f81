;;; A file that the program wrote itself is loaded into the top level.
(define name (string-append "made" ".scm"))
(define-syntax twice (syntax-rules () ((_ e) (* 2 e))))
(with-output-to-file name
  (lambda () (write '(define answer (twice 21))) (write '(define-syntax ask (syntax-rules () ((_) answer))))))
(load name)
(display (list answer (eval '(ask)))) ;=> (42 42)
