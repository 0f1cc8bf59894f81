;; A size that no memory could hold is the memory limit, which no handler sees.
(guard (e (#t (display "caught")))
  (make-string (expt 2 70) #\a))
;exit 254
;stderr memory
