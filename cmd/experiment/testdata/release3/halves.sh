echo "time $((($(cat work.txt) - 2) / $1))"
