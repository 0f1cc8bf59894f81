;; A number that cannot fit is a memory limit at once, which no handler catches.
;exit 254
;stderr --memory
(guard (fault (#t 0)) (arithmetic-shift 1 (expt 10 30)))
