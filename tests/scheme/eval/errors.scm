;;; Whatever goes wrong in eval, load or environment can be caught.
(define-syntax try
  (syntax-rules ()
    ((_ e) (begin (write (guard (c ((file-error? c) 'file) ((error-object? c) 'error)) e)) (newline)))))

(try (eval '(let ((x)) x))) ;=> error
(try (eval 1 'no-environment)) ;=> error
(try (eval '#0=(+ 1 . #0#))) ;=> error
(try (environment '(no such library))) ;=> error
(try (scheme-report-environment 7)) ;=> error
(try (load (string-append "absent" ".scm"))) ;=> file
(try (load 5)) ;=> error
(try (eval '(+ 1 2))) ;=> 3
