//! `rpcc check`

use crate::error::Result;
use crate::pipeline;
use crate::settings::Settings;

#[derive(clap::Args)]
pub struct Args {
    /// Also report what the client may not do in a browser
    #[arg(long)]
    web: bool,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args) -> Result<()> {
    pipeline::compile(&args.settings, |compilation| match args.web {
        true => compilation.modules(true).map(drop),
        false => compilation.analysed().map(drop),
    })
}
