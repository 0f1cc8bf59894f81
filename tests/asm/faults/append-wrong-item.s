;exit 255
;stderr 57
    R.APPEND $0 "a" 57
