//! An nginx of one's own, as a load balancer.

use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::{Certificates, free_port, wait_until};

pub struct Nginx {
    process: Child,
    _folder: TempDir,
    pub port: u16,
    pub tls_port: u16,
    pub certificates: Certificates,
}

impl Nginx {
    /// Spreads requests over `replicas`, which are loopback ports.
    pub fn start(replicas: &[u16]) -> Nginx {
        Nginx::with(replicas, "")
    }

    /// The same, with further directives for its `location`.
    pub fn with(replicas: &[u16], directives: &str) -> Nginx {
        let folder = TempDir::new().expect("there is a temporary folder");
        let certificates = Certificates::create(folder.path());
        let (port, tls_port) = (free_port(), free_port());
        let servers: String =
            replicas.iter().map(|port| format!("server 127.0.0.1:{port} max_fails=0; ")).collect();
        let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|kind| format!("{kind}_temp_path {kind}; "));
        // One process, so that to kill it is to stop it.
        let configuration = format!(
            "daemon off; master_process off; pid nginx.pid; error_log error.log; events {{}}
            http {{
                access_log off; {}
                upstream rpcc {{ {servers} keepalive 64; }}
                server {{
                    listen 127.0.0.1:{port};
                    listen 127.0.0.1:{tls_port} ssl;
                    ssl_certificate localhost.pem;
                    ssl_certificate_key localhost.key;
                    client_max_body_size 64m;
                    proxy_buffer_size 16k;
                    proxy_buffers 8 16k;
                    proxy_http_version 1.1;
                    proxy_set_header Connection '';
                    proxy_set_header Host $http_host;
                    location = /rpc {{
                        proxy_pass http://rpcc;
                        proxy_next_upstream error timeout http_503 non_idempotent;
                        {directives}
                    }}
                    location = /rpc/watch {{
                        proxy_pass http://rpcc;
                        proxy_set_header Upgrade $http_upgrade;
                        proxy_set_header Connection upgrade;
                        proxy_set_header Host $http_host;
                        proxy_next_upstream error timeout http_503;
                    }}
                    location / {{
                        proxy_pass http://rpcc;
                        proxy_next_upstream error timeout http_503;
                        {directives}
                    }}
                }}
            }}",
            temporary.concat()
        );
        std::fs::write(folder.path().join("nginx.conf"), configuration).expect("the folder is writable");
        let program = if Path::new("/usr/sbin/nginx").exists() { "/usr/sbin/nginx" } else { "nginx" };
        let mut command = Command::new(program);
        command
            .arg("-p")
            .arg(folder.path())
            .args(["-c", "nginx.conf", "-e", "error.log"])
            .stdin(Stdio::null());
        let nginx = Nginx {
            process: command.spawn().expect("nginx is installed"),
            _folder: folder,
            port,
            tls_port,
            certificates,
        };
        wait_until("nginx listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        nginx
    }
}

impl Drop for Nginx {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
