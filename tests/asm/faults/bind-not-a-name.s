;exit 255
;stderr a string or a symbol
    R.BIND 57 1
