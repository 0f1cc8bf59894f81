;exit 255
;stderr 57
    R.INDEX $0 57 0
