//! What a PostgreSQL URL and the environment mean. `psql` is asked the same, for libpq's own answer.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use chiasma_support::harness::*;
use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair, KeyUsagePurpose,
};
use sqlx::Executor;

type Variables<'a> = &'a [(&'a str, &'a str)];

struct Lab {
    place: Place,
    address: String,
}

impl Lab {
    /// The database is another program's, so a node that gets in says so and exits.
    async fn new() -> Self {
        let place = Place::postgres();
        let mut database = place.shared_database().await;
        for statement in [
            "CREATE TABLE t ()",
            "CREATE USER lab PASSWORD 'a+b'",
            "CREATE DATABASE lab TEMPLATE postgres",
        ] {
            database.execute(statement).await.unwrap();
        }
        std::fs::create_dir(place.path(".postgresql")).unwrap();
        let address = place.cluster().url.split(['@', '/']).nth(3).unwrap().to_owned();
        Self { place, address }
    }

    fn restart(&self, settings: &str, rules: &str) {
        let cluster = self.place.cluster();
        cluster.set(settings);
        cluster.write("data/pg_hba.conf", rules);
        cluster.stop();
        cluster.start();
    }

    fn keep(&self, name: &str, text: &str) {
        self.place.write(name, text);
        std::fs::set_permissions(self.place.path(name), PermissionsExt::from_mode(0o600)).unwrap();
    }

    fn output(&self, mut command: Command, variables: Variables) -> Output {
        command.env_clear().current_dir(self.place.path("")).env("HOME", self.place.path(""));
        command.envs(variables.iter().copied()).output().unwrap()
    }

    /// Both must get in, or neither. Returns what chiasma said.
    fn assert_connects(&self, is_due: bool, url: &str, variables: Variables) -> String {
        let url = url.replace("HOST", &self.address);
        let mut psql = Command::new("/usr/bin/psql");
        psql.args(["--no-password", "--no-psqlrc", "--command=", &url]);
        let theirs = self.output(psql, variables);
        assert_eq!(theirs.status.success(), is_due, "psql {url} {variables:?}: {theirs:?}");
        let ours = self.output(self.place.command(&format!("worker --database {url}")), variables);
        let said = String::from_utf8(ours.stderr).unwrap();
        assert_eq!(said.contains("another program's"), is_due, "{url} {variables:?}: {said}");
        assert!(!said.contains("a+b"), "{said}");
        said
    }
}

const URL: &str = "postgres://lab:a+b@HOST/lab";

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn passwords_sockets_and_demands_are_as_in_libpq() {
    let lab = Lab::new().await;
    let (socket, port) = (lab.place.cluster().path(""), lab.address.split_once(':').unwrap().1);
    let socket = socket.to_str().unwrap().trim_end_matches('/');
    let rules = "local all all scram-sha-256\nhost all all all scram-sha-256\n";
    lab.restart(&format!("unix_socket_directories = '{socket}'"), rules);
    for (is_due, url, variables) in [
        (true, URL, &[][..]),
        (true, "postgres://lab@HOST/lab?password=a+b", &[]),
        (true, "postgres://lab@HOST?password=a%2Bb&channel_binding=prefer", &[]),
        (true, &format!("postgres://lab:a+b@/lab?host={socket}&port={port}"), &[]),
        (
            true,
            &format!("postgres://lab:a+b@{}:{port}?sslmode=require", socket.replace('/', "%2F")),
            &[],
        ),
        (true, "postgres://lab:a+b@", &[("PGHOST", socket), ("PGPORT", port)]),
        (false, "postgres://lab@HOST", &[]),
        (false, URL, &[("PGREQUIRESSL", "1")]),
        (true, URL, &[("PGREQUIRESSL", "1"), ("PGSSLMODE", "prefer")]),
        (false, URL, &[("PGCHANNELBINDING", "require")]),
        (false, &format!("{URL}?channel_binding=require"), &[]),
        (false, URL, &[("PGGSSENCMODE", "require")]),
        (false, URL, &[("PGSERVICE", "strict")]),
    ] {
        lab.assert_connects(is_due, url, variables);
    }
    lab.keep(".pgpass", &format!("*:*:other:lab:wrong\n127.0.0.1:{port}:lab:lab:a+b\n"));
    lab.assert_connects(true, "postgres://lab@HOST", &[]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn certificates_and_the_fallback_of_prefer_are_as_in_libpq() {
    let lab = Lab::new().await;
    let named = |name: &str| {
        let mut params = CertificateParams::new([name.into()]).unwrap();
        params.distinguished_name.push(DnType::CommonName, name);
        params
    };
    let mut params = named("authority");
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
    let authority = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
    let issue = |name: &str, serial: u64| {
        let (mut params, key) = (named(name), KeyPair::generate().unwrap());
        params.serial_number = Some(serial.into());
        (params.signed_by(&key, &authority).unwrap().pem(), key.serialize_pem())
    };
    let (cluster, (certificate, key)) = (lab.place.cluster(), issue("127.0.0.1", 7));
    cluster.write("data/server.crt", &certificate);
    cluster.write("data/server.key", &key);
    cluster.write("data/ca.crt", &authority.pem());

    lab.restart("ssl = on\nssl_ca_file = 'ca.crt'", "hostnossl all all all scram-sha-256\n");
    assert!(lab.assert_connects(true, URL, &[]).contains("this node does without"));
    lab.assert_connects(false, URL, &[("PGSSLMODE", "require")]);

    lab.restart("", "hostssl all all all cert\n");
    lab.assert_connects(false, "postgres://lab@HOST", &[]);
    let (certificate, key) = issue("lab", 8);
    lab.keep(".postgresql/postgresql.crt", &certificate);
    lab.assert_connects(false, "postgres://lab@HOST", &[]);
    lab.keep(".postgresql/postgresql.key", &key);
    lab.keep(".postgresql/root.crt", &authority.pem());
    let strict = "postgres://lab@HOST?sslmode=verify-full";
    lab.assert_connects(true, strict, &[]);

    let (past, future) = (rcgen::date_time_ymd(2020, 1, 1), rcgen::date_time_ymd(2999, 1, 1));
    let revoked = rcgen::RevokedCertParams {
        serial_number: 7.into(),
        revocation_time: past,
        reason_code: None,
        invalidity_date: None,
    };
    let list = rcgen::CertificateRevocationListParams {
        this_update: past,
        next_update: future,
        crl_number: 1.into(),
        issuing_distribution_point: None,
        revoked_certs: vec![revoked],
        key_identifier_method: rcgen::KeyIdMethod::Sha256,
    };
    let list = list.signed_by(&authority).unwrap().pem().unwrap();
    lab.keep("revoked.crl", &list);
    lab.assert_connects(false, strict, &[("PGSSLCRL", "revoked.crl")]);
    lab.assert_connects(true, strict, &[("PGSSLCRL", "absent.crl")]);
    lab.keep(".postgresql/root.crl", &list);
    for url in [strict, "postgres://lab@HOST?sslmode=require", "postgres://lab@HOST"] {
        assert!(lab.assert_connects(false, url, &[]).contains("revocation list"));
    }
    lab.assert_connects(true, &format!("{strict}&sslcrl=/dev/null"), &[]);
}
