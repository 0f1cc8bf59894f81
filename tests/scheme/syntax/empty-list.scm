;; The reports ask for a quote, but much published code leaves it out.
(cond-expand (else ()))
(write (cons 1 ()))
(newline) ;=> (1)
