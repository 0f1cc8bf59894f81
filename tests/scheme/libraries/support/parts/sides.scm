(define sides 4)
