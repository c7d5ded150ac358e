# Sourced by .ci/run. Starts MySQL 8.4 in the folder $1, and sets TEST_OTHER_MYSQL_URL and mysql_pid.
micromamba create --yes --quiet --prefix "$1/mysql" --channel conda-forge mysql-server=8.4
mysqld=("$1/mysql/bin/mysqld" --no-defaults --user="$(id -un)" --datadir="$1/data" --log-error="$1/mysql.log")
"${mysqld[@]}" --initialize-insecure

port="$(node -e "const server = require('net').createServer().listen(0, () => { console.log(String(server.address().port)); server.close(); })")"
echo 'CREATE DATABASE test;' >"$1/init.sql"
# This build has other defaults than MySQL's own for the character set.
"${mysqld[@]}" --port="$port" --bind-address=127.0.0.1 --socket="$1/mysql.sock" --mysqlx=OFF --init-file="$1/init.sql" \
  --skip-log-bin --innodb-flush-log-at-trx-commit=0 --character-set-server=utf8mb4 --collation-server=utf8mb4_0900_ai_ci &
mysql_pid=$!

for _ in $(seq 120); do
  grep -q "ready for connections.*port: $port" "$1/mysql.log" && break
  sleep 0.5
done
export TEST_OTHER_MYSQL_URL="mysql://root@127.0.0.1:$port/test"
