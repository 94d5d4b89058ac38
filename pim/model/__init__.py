"""Process trees and their BPMN graphs."""
