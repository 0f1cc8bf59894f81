;;; Any value can be raised.

(raise (list 'code 7))
;exit 255
;stderr (code 7)
