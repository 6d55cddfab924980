// SPDX-License-Identifier: GPL-3.0-or-later
// Runs every suite, or the one named.
#include <cppunit/BriefTestProgressListener.h>
#include <cppunit/TestResult.h>
#include <cppunit/extensions/TestFactoryRegistry.h>
#include <cppunit/ui/text/TestRunner.h>

int main(int argc, char** argv)
{
    CppUnit::TextUi::TestRunner runner;
    CppUnit::BriefTestProgressListener names;
    runner.eventManager().addListener(&names);
    runner.addTest(CppUnit::TestFactoryRegistry::getRegistry().makeTest());
    return runner.run(argc > 1 ? argv[1] : "", false, true, false) ? 0 : 1;
}
