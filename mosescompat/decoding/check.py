"""Whether a configuration will run, found without loading its models."""

from mosescompat.decoding.configuration import Problems, load_configuration
from mosescompat.decoding.output.settings import read_output_settings
from mosescompat.decoding.plan import Plan
from mosescompat.decoding.server.settings import read_server_settings
from mosescompat.formats.label_files import read_unknown_labels
from mosescompat.formats.reading import FilePath


def find_problems(ini: FilePath) -> Problems:
    """Every missing file, wrong count and unsupported feature. Of a table it reads one line."""
    configuration = load_configuration(ini)
    plan = Plan(configuration)
    read_output_settings(plan)
    read_server_settings(configuration)  # and the threads
    for feature in plan.features.values():
        with configuration.problems.noted():
            feature.inspect()
    with configuration.problems.noted():
        if plan.unknown_labels_file:
            read_unknown_labels(plan.unknown_labels_file)
    return configuration.problems
