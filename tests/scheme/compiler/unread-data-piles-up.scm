;; Nothing reads `all`, but the loop must still run out of memory rather than spin.
;options --memory 64K --max-steps 1000000
;exit 254
;stderr --memory
(let grow ((all '()))
  (grow (cons 1 (cons 2 all))))
