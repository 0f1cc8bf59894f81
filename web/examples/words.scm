;; Counts the words of the input. Change the input, and run it again.

(define (count word counts)
  (let ((entry (assq word counts)))
    (cond (entry (set-cdr! entry (+ (cdr entry) 1)) counts)
          (else (cons (cons word 1) counts)))))

(let loop ((counts '()))
  (let ((word (read)))
    (if (eof-object? word)
        (for-each (lambda (entry)
                    (display (cdr entry))
                    (display " ")
                    (display (car entry))
                    (newline))
                  (reverse counts))
        (loop (count word counts)))))
