; R7RS 5.5.
(define (show x) (write x) (newline))

(define-record-type <pare> (kons y x) pare? (x kar set-kar!) (y kdr) (note note set-note!))
(define p (kons 2 1))
(set-kar! p 3)
(set-note! p 'n)
(show (list (pare? p) (pare? (cons 1 2)) (kar p) (kdr p) (note p))) ;=> (#t #f 3 2 n)
(define (new-type)
  (define-record-type thing (thing) thing?)
  (cons (thing) thing?))
(show (let ((a (new-type)) (b (new-type))) (list ((cdr a) (car a)) ((cdr a) (car b))))) ;=> (#t #f)
(define-record-type <pare> make-other #f (x other-x))
(show (list (kar p) (other-x (make-other 5)) (pare? (make-other 5)))) ;=> (3 5 #f)
(show (guard (e ((error-object? e) 'refused)) (other-x p))) ;=> refused
