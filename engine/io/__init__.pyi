from .lines import Line as Line
from .numbers import possible_index as possible_index
from .read_options import ReadOptions as ReadOptions
from .read_options import parse_columns as parse_columns
from .read_options import parse_encoding as parse_encoding
from .safe_text import csv_line as csv_line
from .safe_text import printable as printable
from .table_output import check_table_ending as check_table_ending
