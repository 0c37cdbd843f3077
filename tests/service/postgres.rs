//! Opening a PostgreSQL database, and living through its absence.

use chiasma_support::harness::*;
use chiasma_support::v1::State;
use sqlx::Executor;

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn nodes_that_start_together_migrate_once() {
    let place = Place::postgres();
    let nodes = std::thread::scope(|scope| {
        [0; 6].map(|_| scope.spawn(|| place.serve("--workers 1"))).map(|node| node.join().unwrap())
    });
    for (seed, node) in (0..).zip(&nodes) {
        let client = &mut node.client().await;
        let id = submit(client, tiny(seed)).await;
        assert_eq!(ended(client, &id).await.state(), State::Succeeded);
    }
    assert!(!place.cluster().log().contains("ERROR"), "{}", place.cluster().log());
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn an_unfit_database_or_a_wrong_password_is_refused() {
    let place = Place::postgres();
    drop(place.serve(""));
    let (cluster, mut database) = (place.cluster(), place.shared_database().await);
    let latin = cluster.url.replace("/postgres", "/latin");
    let wrong = cluster.url.replace(&cluster.password, "secret");
    for (change, url, message) in [
        ("SELECT 1", &wrong, "password authentication failed"),
        ("SELECT 1", &latin, "does not exist"),
        ("CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0", &latin, "is not UTF8"),
        (
            "INSERT INTO _sqlx_migrations VALUES (9999, '', now(), true, '', 0)",
            &cluster.url,
            "newer",
        ),
        ("DROP TABLE _sqlx_migrations", &cluster.url, "another program's database"),
    ] {
        database.execute(change).await.unwrap();
        let error = place.fail(&format!("worker --database {url}"));
        assert!(error.contains(message), "{error}");
        assert!(!error.contains("secret") && !error.contains(&cluster.password), "{error}");
    }
    assert_eq!(place.count("SELECT count(to_regclass('_sqlx_migrations'))").await, 0);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn tls_checks_the_server_and_a_plain_user_can_work_in_a_schema() {
    let place = Place::postgres();
    let cluster = place.cluster();
    let [ours, other] =
        [0; 2].map(|_| rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap());
    cluster.write("data/server.crt", &ours.cert.pem());
    cluster.write("data/server.key", &ours.signing_key.serialize_pem());
    place.write("ours.pem", ours.cert.pem());
    place.write("other.pem", other.cert.pem());
    let setup = "CREATE USER lab PASSWORD 'a/b'; CREATE SCHEMA lab AUTHORIZATION lab;
                 CREATE TABLE public.jobs ()";
    place.shared_database().await.execute(setup).await.unwrap();
    cluster.set("ssl = on");
    cluster.stop();
    cluster.start();

    let address = cluster.url.split_once('@').unwrap().1;
    let serve = |ca: &str| {
        let url = format!("postgres://lab@{address}?sslmode=verify-full&sslrootcert={ca}");
        let mut command = place.command(&format!("serve --listen 127.0.0.1:0 --database {url}"));
        command.env("PGPASSWORD", "a/b");
        command
    };
    let error = String::from_utf8(serve("other.pem").output().unwrap().stderr).unwrap();
    assert!(error.contains("certificate"), "{error}");
    // The system trusts the server, and that must not count beside a named authority.
    let refusal = |parameters: &str, variable: &str, value: &str| {
        let url = format!("{}?{parameters}", cluster.url);
        let mut command = place.command(&format!("worker --database {url}"));
        command.env("SSL_CERT_FILE", "ours.pem").env(variable, value);
        String::from_utf8(command.output().unwrap().stderr).unwrap()
    };
    let untrusted = "the server's certificate";
    for (parameters, variable, value, message) in [
        ("sslmode=require&sslrootcert=other.pem", "UNUSED", "", untrusted),
        ("sslmode=verify-full&sslrootcert=other.pem", "UNUSED", "", untrusted),
        ("sslmode=require", "PGSSLROOTCERT", "other.pem", untrusted),
        ("sslmode=require&sslrootcert=absent.pem", "UNUSED", "", "cannot read the file of sslroot"),
        ("sslmode=require&sslrootcert=system", "UNUSED", "", "needs sslmode=verify-full"),
        ("", "PGSSLMODE", "verify_full", "PGSSLMODE, must be"),
        ("sslmode=verify", "UNUSED", "", "PGSSLMODE, must be"),
        // These get as far as the user's own schema, which is another program's.
        ("sslrootcert=system", "UNUSED", "", "another program's"),
        ("sslmode=require&sslrootcert=ours.pem", "UNUSED", "", "another program's"),
    ] {
        let error = refusal(parameters, variable, value);
        assert!(error.contains(message), "{parameters} {variable}: {error}");
    }

    let server = place.start(serve("ours.pem"));
    let client = &mut server.client().await;
    let id = submit(client, tiny(0)).await;
    assert_eq!(ended(client, &id).await.state(), State::Succeeded);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn a_result_and_a_waiting_client_outlast_a_restart() {
    let place = Place::postgres();
    let server = place.serve("--workers 1 --lease 1h");
    let client = &mut server.client().await;
    let solver = server.freeze_solver().await;
    let id = submit(client, tiny(0)).await;
    until_running(client, &id).await;

    place.cluster().stop();
    signal(solver, libc::SIGCONT);
    let mut waiting = place.command(&format!("fetch {id} --wait --server {}", server.url));
    let said = std::fs::File::create(place.path("said")).unwrap();
    let waiting = waiting.stdout(std::process::Stdio::piped()).stderr(said).spawn().unwrap();
    until(async || place.read("said").contains("waiting for the server")).await;
    place.cluster().start();
    let output = waiting.wait_with_output().unwrap();
    assert!(output.stdout.starts_with(b"Translocation distance"), "{}", place.read("said"));
    assert_eq!(ended(client, &id).await.attempts, 1);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn a_long_script_outlasts_an_outage_while_it_is_stored() {
    let place = Place::postgres();
    let server = place.serve("--workers 1 --lease 1h --max-attempts 1");
    let client = &mut server.client().await;
    // The first part of the script waits for this lock, until the database goes.
    let mut database = place.shared_database().await;
    database.execute("BEGIN; LOCK TABLE script_chunks").await.unwrap();
    let id = submit(client, request("ACGT", &dna(1, 6_000_000))).await;
    let waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted
                   AND relation = 'script_chunks'::REGCLASS";
    until(async || place.count(waiting).await > 0).await;
    place.cluster().stop();
    place.cluster().start();
    until(async || client.info(chiasma_support::v1::InfoRequest {}).await.is_ok()).await;
    let job = ended(client, &id).await;
    assert_eq!((job.state(), job.attempts), (State::Succeeded, 1));
    assert!(place.count("SELECT max(bytes) FROM scripts").await > 4 << 20);
}
