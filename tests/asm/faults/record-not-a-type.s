;exit 255
;stderr record type
    R.RECORD $0 57 1
