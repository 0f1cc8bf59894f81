#!/bin/sh
# Gradescope runs this once, to build its image from the uploaded archive.
set -eu
apt-get install -y python3
chmod +x /autograder/source/halt
/autograder/source/halt --version
