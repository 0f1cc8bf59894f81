;;; R7RS 4.2.6: parameters.
(define (show x) (write x) (newline))
(define-syntax fails
  (syntax-rules ()
    ((_ e) (guard (c ((error-object? c) (display (error-object-message c)) (newline))) e))))
(define-syntax all (syntax-rules () ((_ e) (call-with-values (lambda () e) list))))

(define plain (make-parameter 1))
(define doubled (make-parameter 1 (lambda (x) (* x 2))))
(define (both) (list (plain) (doubled)))
(show (both)) ;=> (1 2)
(show (parameterize () (both))) ;=> (1 2)
(show (parameterize ((plain 5) (doubled (plain))) (both))) ;=> (5 2)
(show (parameterize ((plain 'a) (doubled 3))
        (let ((inner (parameterize ((plain 'b)) (both))))
          (list inner (both))))) ;=> ((b 6) (a 6))
(show (all (parameterize ((plain 2)) (values (plain) (doubled))))) ;=> (2 2)

;; A converter sees none of the new bindings.
(define follower (make-parameter 0 (lambda (ignored) (plain))))
(show (parameterize ((plain 'new) (follower 0)) (follower))) ;=> 1

;; A continuation brings its bindings with it, and converts nothing again.
(show (let ((k #f) (seen '()))
        (parameterize ((doubled 10))
          (call/cc (lambda (c) (set! k c)))
          (set! seen (cons (doubled) seen)))
        (set! seen (cons (doubled) seen))
        (if (< (length seen) 4) (k #f) seen))) ;=> (2 20 2 20)

(show (parameterize ((current-input-port (open-input-string "(a b)"))) (read))) ;=> (a b)
(show (with-output-to-string (lambda () (display 1) (write "2")))) ;=> "1\"2\""
(show (call-with-output-string (lambda (port) (write 'x port)))) ;=> "x"
(let ((port (open-input-string "7")))
  (show (all (call-with-port port (lambda (port) (values (read port) 8))))) ;=> (7 8)
  (show (input-port-open? port))) ;=> #f

(fails (parameterize ((both 1)) 0))
;=> parameterize needs a parameter, as `make-parameter` gives, but got the procedure `both`
(fails (parameterize ((current-output-port 1)) 0)) ;=> parameterize needs an output port, but got 1, an integer
(fails (plain 2 3)) ;=> a parameter takes no arguments, or its new value, but got

;; SRFI 39: an argument is converted, and sets only the innermost binding.
(define doubled (make-parameter 1 (lambda (n) (* n 2))))
(doubled 2)
(show (parameterize ((doubled 3)) (doubled 4) (doubled))) ;=> 8
(show (doubled)) ;=> 4
