//! The file of a shard, which is also the checkpoint of a run.
//!
//! Shard i of n holds the pages of blocks i − 1, i − 1 + n, …. After a line with the version of the
//! format come records: a [`Start`], a [`Mark`] and a page for each block, and an [`End`]. A record
//! is the line `#waj CHECKSUM LENGTH JSON`, then LENGTH bytes of results, then a newline. The file
//! only grows, and each record has a checksum, so whatever stops a run leaves a prefix that can be
//! told from the rest.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::str::FromStr;

use flate2::Crc;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::page::Page;

const MAGIC: &str = "#waj shard, format ";
const FORMAT: &str = "1";

/// The limit on the first line of a record, which holds a block's messages.
const LONGEST_LINE: u64 = 64 << 20;

/// No [`End`] is longer than this.
const LONGEST_END: u64 = 128;

/// One of the equal shares of a run.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub number: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    const MOST: u32 = 100_000;

    /// The number of the shard, of `count`, that has a block.
    pub fn owner(block: u64, count: u32) -> u32 {
        (block % u64::from(count)) as u32 + 1
    }

    pub fn has(self, block: u64) -> bool {
        Self::owner(block, self.count) == self.number
    }

    fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.number) && self.count <= Self::MOST
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |(number, count): (&str, &str)| {
            Some(Self {
                number: number.parse().ok()?,
                count: count.parse().ok()?,
            })
        };
        let shard = text
            .split_once('/')
            .and_then(parse)
            .filter(|shard| shard.is_valid());
        shard.ok_or_else(|| {
            format!(
                "expected I/N, such as 3/16, with I from 1 to N and N at most {}",
                Self::MOST
            )
        })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// Which run a file belongs to.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Start {
    pub shard: Shard,
    /// The build and the options, separated by commas.
    pub settings: String,
}

impl Start {
    /// The bytes with which the file starts.
    pub fn encode(&self) -> Vec<u8> {
        [format!("{MAGIC}{FORMAT}\n").into_bytes(), encode(self, &[])].concat()
    }

    /// The first setting in which two runs differ, as each has it.
    pub fn difference(&self, other: &Self) -> Option<[String; 2]> {
        let describe = |start: &Self| {
            format!(
                "shards: {}, {}, nothing more",
                start.shard.count, start.settings
            )
        };
        let (ours, theirs) = (describe(self), describe(other));
        let pair = ours
            .split(", ")
            .zip(theirs.split(", "))
            .find(|(ours, theirs)| ours != theirs)?;
        Some([pair.0.to_owned(), pair.1.to_owned()])
    }
}

/// Which block a page belongs to.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub block: u64,
    /// The checksum of the input up to the end of the block.
    pub input: u32,
}

/// The whole input, as a shard that is complete saw it.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct End {
    pub blocks: u64,
    pub input: u32,
}

/// The bytes of a record.
pub fn encode(head: &impl Serialize, text: &[u8]) -> Vec<u8> {
    let json = serde_json::to_string(head).expect("numbers and strings can be written as JSON");
    let line = format!("#waj {:08x} {} {json}\n", checksum(&json, text), text.len());
    [line.as_bytes(), text, b"\n"].concat()
}

fn checksum(json: &str, text: &[u8]) -> u32 {
    let mut checksum = Crc::new();
    checksum.update(json.as_bytes());
    checksum.update(text);
    checksum.sum()
}

/// Reads records. One that is cut short, damaged or of another kind is `None`.
pub struct Reader<'a>(BufReader<&'a File>);

impl<'a> Reader<'a> {
    pub fn at(mut file: &'a File, offset: u64) -> io::Result<Self> {
        file.seek(SeekFrom::Start(offset))?;
        Ok(Self(BufReader::new(file)))
    }

    pub fn offset(&mut self) -> io::Result<u64> {
        self.0.stream_position()
    }

    /// Reads the start of a file, or says why it is not that of a shard.
    pub fn start(&mut self) -> io::Result<Start> {
        let line = self.line(MAGIC.len() as u64 + 8)?.unwrap_or_default();
        let start = match line.strip_prefix(MAGIC) {
            Some(FORMAT) => self
                .record::<Start>()?
                .map(|(start, _)| start)
                .filter(|start| start.shard.is_valid()),
            Some(other) => {
                return Err(io::Error::other(format!(
                    "it has format {other:?}, and this waj reads format {FORMAT}"
                )));
            }
            None => return Err(io::Error::other("it is not a shard or a checkpoint of waj")),
        };
        start.ok_or_else(|| io::Error::other("its first record is damaged"))
    }

    pub fn page(&mut self) -> io::Result<Option<(Mark, Page)>> {
        Ok(self
            .record::<(Mark, Page)>()?
            .map(|((mark, page), text)| (mark, Page { text, ..page })))
    }

    /// The last record of a file, if the shard is complete.
    pub fn end(file: &'a File) -> io::Result<Option<End>> {
        let (start, mut tail) = (
            file.metadata()?.len().saturating_sub(LONGEST_END),
            Vec::new(),
        );
        Self::at(file, start)?.0.read_to_end(&mut tail)?;
        let Some(offset) = memchr::memmem::rfind(&tail, b"#waj ") else {
            return Ok(None);
        };
        Ok(Self::at(file, start + offset as u64)?
            .record()?
            .map(|(end, _)| end))
    }

    fn record<T: DeserializeOwned>(&mut self) -> io::Result<Option<(T, Vec<u8>)>> {
        let line = self.line(LONGEST_LINE)?.unwrap_or_default();
        let ["#waj", expected, length, json] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            return Ok(None);
        };
        let Ok(length) = length.parse::<u32>() else {
            return Ok(None);
        };
        let mut text = Vec::new();
        self.0
            .by_ref()
            .take(u64::from(length) + 1)
            .read_to_end(&mut text)?;
        let is_sound = text.pop() == Some(b'\n')
            && u32::from_str_radix(expected, 16) == Ok(checksum(json, &text));
        Ok(serde_json::from_str(json)
            .ok()
            .filter(|_| is_sound)
            .map(|head| (head, text)))
    }

    fn line(&mut self, longest: u64) -> io::Result<Option<String>> {
        let mut line = Vec::new();
        self.0.by_ref().take(longest).read_until(b'\n', &mut line)?;
        Ok(line
            .pop_if(|last| *last == b'\n')
            .and_then(|_| String::from_utf8(line).ok()))
    }
}
