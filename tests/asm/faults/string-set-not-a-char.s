;exit 255
;stderr 57
    R.COPY $0 "ab"
    R.STRING.SET $0 0 57
