;exit 255
;stderr 256
    R.MAKE Bytevector $0 1 0
    R.BYTES.SET $0 0 256
