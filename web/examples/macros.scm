;; Macros are hygienic: the `old` of swap! is not the program's `old`.
;; Under Stages, the bytes hold only the core forms that are left.

(define-syntax swap!
  (syntax-rules ()
    ((_ a b) (let ((old a)) (set! a b) (set! b old)))))

(define-syntax while
  (syntax-rules ()
    ((_ test body ...) (let loop () (when test body ... (loop))))))

(let ((old 0) (new 1))
  (while (< old 100)
    (display old)
    (display " ")
    (swap! old new)
    (set! new (+ old new))))
(newline)
